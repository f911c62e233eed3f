"""The coefficients of fluids/n-dodecane.json, laid out as a REFPROP fluid file."""

import json
from pathlib import Path

FLUID = json.loads((Path(__file__).resolve().parents[2] / "fluids/n-dodecane.json").read_text())
LIMITS = "?A remark\n!\n263.6 !K\n700.\n200000.\n5."


def rows(*columns):
    return "\n".join(" ".join(map(str, row)) for row in zip(*columns, strict=False))


def ideal_gas(form):
    v, theta = FLUID["ideal"]["einstein"].values()
    c = FLUID["ideal"]["power"]["c"][0]
    if form == "PH0":
        return f"PH0\n{LIMITS}\n1 2 4 0 0 0 0 0\n{c - 1} 1\n7 0\n8 1\n{rows(v, [-x / 658.1 for x in theta])}"
    if form == "hyperbolic":
        lines = rows(
            [n * x * x / 4 for n, x in zip(v, theta, strict=True)], [-2] * 4, [x / 2 for x in theta], ["-1 -2"] * 4
        )
        return f"CPP\n{LIMITS}\n1 8.314472\n1 0 0 4 0 0 0\n{c} 0\n{lines}"
    return f"CPP !Ideal gas\n{LIMITS}\n1 8.314472\n1 4 0 0 0 0 0\n{c} 0\n{rows(v, theta)}"


def dodecane_file(ideal="CPP", bell=""):
    power, mu, conduction = FLUID["residual"]["power"], FLUID["viscosity"], FLUID["conductivity"]
    f = mu["free_volume"]["n"][0]
    sigma = (mu["virial"]["scale"] / 1.33 / 0.602214076) ** (1 / 3)
    dilute = mu["dilute"]["scale"] * mu["dilute"]["n"][0] * 1e6 * sigma**2
    head = "\n".join(["dodecane !Short name", "112-40-3", "Dodecane", "C12H26", "   !Synonym", *["1."] * 8])
    return f"""{head}
NBP !Reference state
10.0

@EOS
FE1 Not the recommended one
#EOS !---Equation of state---
FEQ !Lemmon and Huber (2004)
:DOI: 10.1021/ef0341062
{LIMITS}
{ideal_gas(ideal)[:3]}
170.33484
263.6
0.0006
4.5
489.4
0.574
658.1 {conduction["critical"]["p_critical"] / 1e3} 1.33
658.1 1.33
8.314472
12 4 {1 if bell else 0} 12 0 0
{rows(power["n"], power["t"], power["d"], power["l"])}
{bell}

#AUX
{ideal_gas(ideal)}

#ETA
VS1
{LIMITS}
1
CI1
{sigma}
522.592
1. 1.
{dilute} 0.5
9
522.592 {0.602214076 * sigma**3}
{rows(mu["virial"]["n"], mu["virial"]["t"])}
2 5 1 2 0 0
658.1 1.33 1000.
{rows(*mu["close_packed"].values())}
{rows(mu["residual"]["n"], mu["residual"]["t"], mu["residual"]["d"], ["0 0"] * 4)}
{-f} 0 1 -1 0
{f} 0 1 0 0
1 0 0 1 0
-1 0 1 0 0
NUL

#AUX
CI1
{LIMITS}
3
{rows(mu["collision"]["n"], mu["collision"]["k"])}

#TCX
TC1
{LIMITS}
4 0
658.1 1.
{rows(*conduction["dilute"].values())}
6 0
658.1 1.33 1.
{rows(*conduction["residual"].values(), [0] * 6)}
TK3

#AUX
TK3
{LIMITS}
9 0 0 0
1. 1. 1.
0.63
1.239
1.03
0.063
1.
1.94e-10
0.0496
1.52e-9
987.15

#STN
ST1
{LIMITS}
2
658.1
{rows(*FLUID["surface_tension"].values())}
@END
"""
