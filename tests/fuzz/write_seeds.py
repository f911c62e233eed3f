"""write_seeds.py FOLDER: a first corpus for fuzz_parsers.cpp, one subfolder for each parser."""

import io
import json
import pickle
import sys
from pathlib import Path

import CoolProp.CoolProp as CP
import numpy as np

ROOT = Path(__file__).resolve().parents[2]
sys.path.append(str(ROOT / "tests/support"))
from refprop_layout import dodecane_file  # noqa: E402


def npy(array):
    np.save(buffer := io.BytesIO(), array)
    return buffer.getvalue()


def coolprop(name):
    fluid = json.loads(CP.get_fluid_param_string(name, "JSON"))[0]
    fluid["EOS"] = [{key: value for key, value in fluid["EOS"][0].items() if key != "SUPERANCILLARY"}]
    return json.dumps(fluid).encode()


SEEDS = {
    "c": [
        b'id,T,p\n"a, b",300,1e5\n2,,1.5D+06\n',
        "title\nТ, К;Давление, МПа\r\n300,5;1 250,5\r\n".encode("cp1251"),
        "T (°C)\tP_bar\n20\t1\n".encode("utf-16"),
        b"# rho u\n  700  -1.0-100\n",
        b"T,p\n[K],[MPa]\n300,1\n",
        b"# Time areaAverage(U) volAverage(static(p)) areaAverage(a,T)\n1 (1 0 0) 5e6 350\n",
        b"Pressure (total) [psig],p_abs,u,v,s [Btu/lbm-R],T0\n1,2,3,4,5,6\n",
        "位置,温度,压力\n喷嘴入口,300,1e5\n".encode("gbk"),
        b"[Name]\na\n[Data]\nX [ m ], Absolute Pressure [ Pa ], T [ K ]\n0, 1e5, 300\n[Faces]\n0, 1\n[Data]\n",
        b"% Version: COMSOL 6\n% x  T (K) @ t=1  spf.pA (Pa) @ t=1, a=2\n0 300 1e5\n",
        b"# CONVERGE 3\n# Crank Pressure Mean_Temp\n# (DEG) (Mbar) (K)\n1 2 700\n",
        b'"T\n[K]","Q\n[mol%]",Y_N2\n300,30%,1\n',
    ],
    "C": [b"300 1e5\n400 2MPa\n"],
    "K": [b"a;b;c\n;barg;C\n1;2;3\n", b"1 2 3 (4 5)\n", b"Saved:, 3 Mar 2026\n----,---\nt,a_barg,b\n0,1,2\n"],
    "t": [
        b'TITLE="a"\nVARIABLES="x"\n"T" p [bar]\nZONE I=2, J=1 F=POINT\n0 300 1\n1 310 2\nTEXT X=1 T="b"\n'
        b"ZONE I=2 DATAPACKING=BLOCK VARSHARELIST=([1,3]=1) AUXDATA a=b\n2*300\n"
        b"ZONE I=2 PASSIVEVARLIST=[1] D=(2)\n1\n2",
        b"VARIABLES=x,T,p\nZONE N=3,E=1,ZONETYPE=FETRIANGLE,VARLOCATION=([2-3]=CELLCENTERED)\n0 1 2 300 1e5\n1 2 3\n",
    ],
    "r": [dodecane_file(form).replace("NBP", zero).encode() for form, zero in [("CPP", "NBP"), ("PH0", "IIR")]],
    "i": [b"T[C]=a,b,p=max(c,p)", b"T=3,p=flow/p", b"T,p,Y[%]=fuel"],
    "n": [npy(np.ones(3, [("T", "<f4"), ("p", ">f8"), ("id", "<i4"), ("name", "U3"), ("ta\xa0g", "S2", 2)]))],
    "h": [b"Y_CH2(S) [wt%]", b"Mass Fraction of n-C7H16", b"molef-n2", b"areaAverage(X(N2))", b"mmol mol-1"],
    "l": [pickle.dumps(["T [°C]", "давление", "a\\b\n"], protocol=0)],
    "N": [npy(np.ones((3, 2), order="F"))],
    "f": [path.read_bytes() for path in [*(ROOT / "fluids").glob("*.json"), ROOT / "fluids/library/water.json"]]
    + [coolprop(name) for name in ("n-Decane", "Ethane", "Ammonia", "Air")],
    "m": [
        b"x = [1, 2.5e-3, -T]\ndilute = sum(x*ln(rho)^i)\nmu = if_less(T, 3, min(sin(T), 1), dilute^-1.5/positive(p))"
    ],
    "b": [b"n-heptane:40%+C11:0.6", b"diesel"],
    "x": [(ROOT / "tests/release/released/pairs-1.json").read_bytes()],
    "Y": [
        b"T,p,Y [%]\n300,1e5,50\n",
        b"X,Y,T,p,Y_C10H22\n0,0,300,1e5,0.5\n",
        b"T,D,X_N2,X_CO2,X_OH,CH4,O2.Mass Fraction [g/kg]\n300,1,0.45,0.05,0,0,0\n",
        b"VARIABLES=T,p,Yfuel\nZONE I=2 DATAPACKING=BLOCK\n2*300 1e5 2e5 0 1\n",
    ],
    "a": [b"p=0.1MPa:100MPa:1000:log", b"T=20C,30C,400K", b"rho=4mol/l", b"X=10,100mol%"],
    "p": [b"dp_drho_T", b"unc_rho", b"lambda[Btu/hr-ft-F]", b"density[1e3 mol m-3]"],
    "s": [
        (ROOT / "fluids/n-tridecane/fit.json").read_bytes().replace(b"start.json", b"n-undecane"),
        (ROOT / "tests/release/released/pair-fit-1.json").read_bytes(),
    ],
    "d": [b"# note\nproperty;T;p;value\nrho;300;1e5;750,5\n"],
}

for parser, seeds in SEEDS.items():
    folder = Path(sys.argv[1]) / parser.replace("K", "c").lower()
    folder.mkdir(parents=True, exist_ok=True)
    for number, seed in enumerate(seeds):
        (folder / f"seed-{ord(parser)}-{number}").write_bytes(parser.encode() + seed)
