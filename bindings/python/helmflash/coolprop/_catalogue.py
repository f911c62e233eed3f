"""What CoolProp 8.1 calls our built-in fluids, and the constants that it quotes for them."""

from typing import Any, NamedTuple


class Entry(NamedTuple):
    name: str
    CAS: str
    formula: str
    aliases: str  # With | between them.
    acentric: float | None = None  # Without one, it is computed.
    p_reducing: float | None = None


CATALOGUE = {
    "n-undecane": Entry(
        "n-Undecane",
        "1120-21-4",
        "C_{11}H_{24}",
        "Undecane|UNDECANE|N-UNDECANE|C11|NC11H24|n-C11H24",
        0.5390371013718567,
        1990400.0,
    ),
    "n-dodecane": Entry(
        "n-Dodecane",
        "112-40-3",
        "C_{12}H_{26}",
        "nDodecane|Dodecane|DODECANE|N-DODECANE|C12|NC12H26|n-C12H26",
        0.574182221240689,
        1817000.0,
    ),
    "n-heptane": Entry(
        "n-Heptane", "142-82-5", "C_{7}H_{16}", "nHeptane|Heptane|HEPTANE|N-HEPTANE|NC7H16|n-C7H16", 0.349, 2736000.0
    ),
    "n-octane": Entry(
        "n-Octane",
        "111-65-9",
        "C_{8}H_{18}",
        "nOctane|Octane|OCTANE|N-OCTANE|NC8H18|n-C8H18",
        0.39752829818330415,
        2483591.199677694,
    ),
    "n-nonane": Entry(
        "n-Nonane", "111-84-2", "C_{9}H_{20}", "nonane|Nonane|NONANE|N-NONANE|NC9H20|n-C9H20", 0.4433, 2281000.0
    ),
    "n-decane": Entry(
        "n-Decane", "124-18-5", "C_{10}H_{22}", "Decane|decane|DECANE|N-DECANE|NC10H22|n-C10H22", 0.4884, 2103000.0
    ),
    "toluene": Entry("Toluene", "108-88-3", "C_{7}H_{8}", "toluene|TOLUENE", 0.2657, 4126000.0),
    "m-xylene": Entry("m-Xylene", "108-38-3", "C_{8}H_{10}", "mXylene|m-xylene|M-XYLENE|MC8H10", 0.326, 3534600.0),
    "methane": Entry("Methane", "74-82-8", "C_{1}H_{4}", "CH4|methane|METHANE|R50|n-C1H4", 0.01142, 4599200.0),
    "propane": Entry(
        "n-Propane",
        "74-98-6",
        "C_{3}H_{8}",
        "Propane|propane|R290|C3H8|PROPANE|N-PROPANE|NC3H8|n-C3H8",
        0.1521,
        4251200.0,
    ),
    "hydrogen": Entry("Hydrogen", "1333-74-0", "H_{2}", "hydrogen|HYDROGEN|H2|R702", -0.219, 1296400.0),
    "ammonia": Entry(
        "Ammonia", "7664-41-7", "H_{3}N_{1}", "NH3|ammonia|R717|AMMONIA", 0.2556905229865023, 11363391.162815327
    ),
    "methanol": Entry(
        "Methanol", "67-56-1", "C_{1}H_{4}O_{1}", "methanol|METHANOL", 0.5649374879079412, 8215925.544252989
    ),
    "ethanol": Entry("Ethanol", "64-17-5", "C_{2}H_{6}O_{1}", "C2H6O|ethanol|ETHANOL", 0.644, 6268000.0),
    "nitrogen": Entry("Nitrogen", "7727-37-9", "N_{2}", "nitrogen|NITROGEN|N2|R728", 0.0372, 3395800.0),
    "oxygen": Entry("Oxygen", "7782-44-7", "O_{2}", "oxygen|OXYGEN|O2|R732", 0.0222, 5043000.0),
    "carbon-dioxide": Entry(
        "CarbonDioxide", "124-38-9", "C_{1}O_{2}", "R744|co2|CO2|carbondioxide|CARBONDIOXIDE", 0.22394, 7377300.0
    ),
    "water": Entry("Water", "7732-18-5", "H_{2}O_{1}", "water|WATER|H2O|h2o|R718", 0.3442920843, 22064000.0),
    # CoolProp lacks these.
    "n-tridecane": Entry("n-Tridecane", "629-50-5", "C_{13}H_{28}", "Tridecane|C13"),
    "n-tridecane-huber2011": Entry("n-Tridecane-Huber2011", "629-50-5", "C_{13}H_{28}", ""),
    "n-tetradecane": Entry("n-Tetradecane", "629-59-4", "C_{14}H_{30}", "Tetradecane|C14"),
    "n-hexadecane": Entry("n-Hexadecane", "544-76-3", "C_{16}H_{34}", "Hexadecane|C16"),
    "iso-octane": Entry("IsoOctane", "540-84-1", "C_{8}H_{18}", "Isooctane|IOCTANE"),
}

# The ideal gas's enthalpy of formation at 298.15 K, in J/mol, from the Active Thermochemical Tables, version 1.220.
FORMATION = {
    "n-heptane": -187270,
    "n-octane": -207890,
    "n-nonane": -228060,
    "n-decane": -249040,
    "toluene": 50070,
    "methane": -74513,
    "propane": -105000,
    "hydrogen": 0,
    "ammonia": -45554,
    "methanol": -200850,
    "ethanol": -234900,
    "nitrogen": 0,
    "oxygen": 0,
    "carbon-dioxide": -393477,
    "water": -241808,
}

# Its h and s of the saturated liquid at 101325 Pa, where ours are zero.
SHIFTS = {"n-undecane": (1.3091974339518413, 0.002787845698169129)}


def as_in_coolprop(dodecane: dict[str, Any]) -> dict[str, Any]:
    """Our n-dodecane's file, with CoolProp's critical pressure and its older surface tension: that of Mulero,
    Cachadiña and Parra, J. Phys. Chem. Ref. Data 41 (2012) 043105."""
    dodecane["conductivity"]["critical"]["p_critical"] = CATALOGUE["n-dodecane"].p_reducing
    return dodecane | {"version": 2, "surface_tension": {"n": [0.0154, 0.048], "t": [4.18, 1.17], "Tc": 658.1}}
