"""Units, long names and fluids' other names. The factors come from SciPy's constants."""

import h5py
import numpy as np
import pytest
from command import frame, refusal, run
from scipy import constants as c
from states import saved

import helmflash

STATE = "state T=350 p=5MPa --props"
R = c.degree_Fahrenheit
UNITS = [
    ("rho", "g/cm3", 1e3),
    ("rho", "lb/gal", c.lb / c.gallon),
    ("rho", "slug/ft^3", c.slug / c.foot**3),
    ("rho", "lbm/in3", c.lb / c.inch**3),
    ("rho", "lbmol/ft3", 1e3 * c.lb / c.foot**3 * helmflash.Fluid().constants["molar_mass"]),
    ("p", "psf", c.psi / 144),
    ("K_s", "ksi", 1e3 * c.psi),
    ("K_T", "MPa", 1e6),
    ("g", "BTU/lb", c.Btu / c.lb),
    ("u", "ft-lbf/lbm", c.foot * c.lbf / c.lb),
    ("cp", "Btu/lbm-R", c.Btu / c.lb / R),
    ("cp", "Btu/(lb °F)", c.Btu / c.lb / R),
    ("s", "Btu/lbm.°F", c.Btu / c.lb / R),
    ("mu", "P", 0.1),
    ("mu", "reyn", c.psi),
    ("cv", "kJ kg-1 K-1", 1e3),
    ("cv", "kJ/kg·°C", 1e3),
    ("w", "ft/s", c.foot),
    ("mu", "cP", 1e-3),
    ("mu", "mPa·s", 1e-3),
    ("mu", "µPa-s", 1e-6),
    ("mu", "lbm/ft-hr", c.lb / c.foot / c.hour),
    ("mu", "lbf s/ft2", c.lbf / c.foot**2),
    ("nu", "cSt", 1e-6),
    ("nu", "ft2/s", c.foot**2),
    ("lambda", "Btu/hr-ft-F", c.Btu / c.hour / c.foot / R),
    ("lambda", "mW/m/K", 1e-3),
    ("lambda", "W/mK", 1),
    ("sigma", "dyn/cm", 1e-3),
    ("alpha_p", "1/F", 1 / R),
    ("mu_JT", "F/psi", R / c.psi),
    ("drho_dT_p", "lb/ft3/F", c.lb / c.foot**3 / R),
]


def test_output_units_in_the_command_and_in_python():
    plain = frame(STATE, ",".join(name for name, _, _ in UNITS))
    asked = [f"{name}[{unit}]" for name, unit, _ in UNITS]
    table = frame(STATE, ",".join(asked))
    result = helmflash.Fluid().eval(T=350, p=5e6, props=asked)
    for heading, (name, _, factor) in zip(asked, UNITS, strict=True):
        assert table[heading][0] == pytest.approx(plain[name][0] / factor, rel=1e-6), heading
        assert result[heading] == pytest.approx(table[heading][0], rel=1e-14)


def test_a_temperature_has_its_own_zero_and_an_input_can_be_repeated_in_another_unit():
    assert run(STATE, "T[C],T[F],p(bar)").stdout == "T,p,T[C],T[F],p[bar],status\n350,5000000,76.85,170.33,50,ok\n"


def test_an_output_with_its_unit_reads_back_in_each_format():
    for ending in ("csv", "npy", "h5"):
        run(f"table T=350:360:2 p=5e6 --props density[lb/ft3] -o t.{ending}")
        assert frame(f"eval t.{ending} --inputs T,rho --props p").p.tolist() == pytest.approx([5e6, 5e6])
    with h5py.File("t.h5") as file:
        assert file["density"].attrs["units"] == "lb/ft3"
    assert list(frame("sat T=400 --props rho[g/cm3]"))[2:4] == ["rho_liquid[g/cm3]", "rho_gas[g/cm3]"]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (f"{STATE} rho[m/s]", "unknown unit 'm/s' for rho"),
        (f"{STATE} w[s/m]", "unknown unit"),
        (f"{STATE} phase[K]", "no unit"),
        ("table T=300:400:3 p=1e5:1e6:3 --props rho[g/cm3] -o t.vtr", "is in SI"),
    ],
)
def test_a_wrong_unit_is_refused(arguments, cause):
    assert cause in refusal(arguments)


def test_entropy_in_us_units():
    table = frame("eval --fluid n-dodecane", saved("p (psia),s (Btu/lbm-R)\n500,0.1\n"))
    assert table["T"][0] == pytest.approx(562.1749, abs=1e-4)


def test_long_names():
    table = frame(STATE, "density,Viscosity,kinematic_viscosity,speed of sound,bulk_modulus,rho,mu,nu,w,K_s")
    assert table.iloc[0, 2:7].tolist() == table.iloc[0, 7:12].tolist()
    assert table.nu[0] == pytest.approx(table.mu[0] / table.rho[0], rel=1e-15)
    assert "isentropic" in run(STATE, "bulk_modulus").stderr
    assert helmflash.Fluid().eval(temperature=350, pressure=5e6, props="density")["density"] == table.density[0]


@pytest.mark.parametrize(
    ("typed", "fluid"),
    [
        ("dodecane", "n-dodecane"),
        ("nC12H26", "n-dodecane"),
        ("112-40-3", "n-dodecane"),
        ("Tridecane", "n-tridecane"),
        ("C13H28", "n-tridecane"),
        ("629-50-5", "n-tridecane"),
        ("1120-21-4", "n-undecane"),
        ("cetane", "n-hexadecane"),
    ],
)
def test_a_fluids_other_names(typed, fluid):
    assert run("state T=350 p=5MPa --fluid", typed).stdout == run("state T=350 p=5MPa --fluid", fluid).stdout


def test_a_file_goes_before_such_a_name():
    run("fluids n-undecane --export dodecane")
    assert "n-undecane" in run("fluids dodecane").stdout
    assert np.isfinite(helmflash.Fluid("C13H28").eval(T=350, p=5e6)["rho"])
