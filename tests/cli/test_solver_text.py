"""Tecplot's and OpenFOAM's text files."""

from pathlib import Path

import meshio
import numpy as np
import pytest
from command import refusal, run
from states import RHO, P, T, assert_right, evaluated, saved

NAMES = 'VARIABLES = "x","Pressure","Temperature"\n'
ROWS = "0.0 5e6 350\n0.1 4e6 360\n"
BLOCK = "0.0 0.1\n5e6 4e6\n350 360\n"


@pytest.mark.parametrize(
    "content",
    [
        f'TITLE = "pipe"\n{NAMES}ZONE I=2, DATAPACKING=POINT\n{ROWS}',
        f"{NAMES}ZONE I=2, DATAPACKING=BLOCK\n{BLOCK}",
        f"{NAMES}zone i=1 j=2 f=block\n0.0,0.1,5e6,\n4e6,350,360",
        f"{NAMES}ZONE\n{ROWS}",
        f"# a history\n{NAMES}{ROWS}",
        'TITLE="a" VARIABLES=x, p [MPa], T(K)\nZONE T="b", I=2\n0 5 350\n0.1 4 3.6D+02\n',
        f"{NAMES}ZONE I=2 F=POINT\n0.0 5e6\n350 0.1\n4e6 360\n",
        f'{NAMES}ZONE I=2 F=POINT\n{ROWS}TEXT X=1, Y=2, T="ZONE"\nGEOMETRY T=LINE\n1\n2\n0 0\n1 1\n',
        f"{NAMES}ZONE N=2, E=1, F=FEPOINT, ET=LINESEG\n{ROWS}1 2\n",
        # As Tecplot itself writes it.
        'TITLE     = "pipe"\nFILETYPE = FULL\nVARIABLES = "x"\n"Pressure"\n"Temperature"\n'
        'DATASETAUXDATA Common.PressureVar="2"\nVARAUXDATA 1 Common.Unit="m"\nZONE T="zone \\"1\\""\n'
        " STRANDID=0, SOLUTIONTIME=0\n Nodes=2, Elements=1, ZONETYPE=FELineSeg\n DATAPACKING=BLOCK\n"
        f' AUXDATA Time="1.5"\n DT=(SINGLE SINGLE\n SINGLE )\n{BLOCK} 1 2\n',
        (f"{NAMES}ZONE I=2, DATAPACKING=BLOCK\n{BLOCK}").replace("\n", "\r\n").encode("utf-16"),
    ],
)
def test_tecplot_in_any_layout(content):
    table = evaluated(saved(content))
    assert_right(table)
    assert table.x.tolist() == [0, 0.1] and sorted(table) == ["T", "p", "rho", "status", "x"]


def test_connectivity_is_not_a_state():
    content = (
        'VARIABLES = "x" "y" "Pressure" "Temperature"\n'
        "ZONE NODES=4, ELEMENTS=1, DATAPACKING=POINT, ZONETYPE=FEQUADRILATERAL\n"
        "0 0 5e6 350\n1 0 5e6 350\n1 1 4e6 360\n0 1 4e6 360\n1 2 3 4\n"
    )
    np.testing.assert_allclose(evaluated(saved(content)).rho, np.repeat(RHO, 2), rtol=1e-7)


def test_su2s_whole_state_is_read_by_T_and_p_and_says_so():
    names = 'VARIABLES = "x","Density","Momentum_x","Energy","Pressure","Temperature","Mach"\n'
    zone = "ZONE NODES= 2, ELEMENTS= 1, DATAPACKING=POINT, ZONETYPE=FELINESEG\n"
    saved(names + zone + "0\t49\t1\t1\t5e6\t350\t0\t\n1\t38\t1\t1\t4e6\t360\t0\t\n1\t2\n")
    assert_right(evaluated("in.dat"))
    assert "the inputs are 'Pressure', 'Temperature'" in run("eval in.dat").stderr


def test_zones_share_repeat_and_leave_out_variables():
    content = (
        f"{NAMES}ZONE I=2, F=POINT\n{ROWS}"
        "ZONE I=2, DATAPACKING=BLOCK, VARSHARELIST=([1,3]=1)\n2*5e6\n"
        "ZONE I=2, DATAPACKING=POINT, PASSIVEVARLIST=[2-3]\n7\n8\n"
        "ZONE I=2, F=POINT, D=(1)\n4e6 360\n5e6 350\n"
    )
    table = evaluated(saved(content))
    assert table.zone.tolist() == [1, 1, 2, 2, 4, 4] and table.x.tolist() == [0, 0.1, 0, 0.1, 7, 8]
    assert table["T"].tolist() == [350, 360, 350, 360, 360, 350]
    assert table.p.tolist() == [5e6, 4e6, 5e6, 5e6, 4e6, 5e6]
    assert "skipped 1 zone" in run("eval in.dat").stderr


@pytest.mark.parametrize("zone", ["I=3", "NODES=3, ELEMENTS=2, ZONETYPE=FELINESEG"])
def test_cell_centred_states_leave_the_nodes_out(zone):
    lines = "1 2\n2 3\n" if "NODES" in zone else ""
    saved(f"{NAMES}ZONE {zone}, VARLOCATION=([2-3]=CELLCENTERED)\n0 1 2\n5e6 4e6\n350 360\n{lines}")
    assert_right(evaluated("in.dat"))
    assert "no values where the states are: x" in run("eval in.dat").stderr


def test_tecplot_from_meshio():
    points = np.array([[0, 0, 0], [1, 0, 0], [1, 1, 0], [0, 1, 0.0]])
    cells = [("triangle", np.array([[0, 1, 2], [0, 2, 3]]))]
    meshio.write("cells.dat", meshio.Mesh(points, cells, cell_data={"T": [T], "p": [P]}))
    assert_right(evaluated("cells.dat"))
    meshio.write("nodes.dat", meshio.Mesh(points, cells, {"T": np.tile(T, 2), "p": np.tile(P, 2)}))
    assert_right(evaluated("nodes.dat")[2:])


def test_fluents_tecplot_pressure_is_a_gauge_pressure():
    content = f'TITLE = "fluent19.2.0 build-id: 1"\n{NAMES}ZONE I=2, F=BLOCK\n0 1\n1e6 0\n350 360\n'
    assert "--gauge" in refusal("eval", saved(content))
    assert_right(evaluated("in.dat", "--gauge", "4MPa"))


def test_tecplot_through_a_pipe():
    done = run("eval - --props rho", input=f"{NAMES}ZONE I=2, F=BLOCK\n{BLOCK}")
    assert done.stdout == run("eval --props rho", saved(f"{NAMES}{ROWS}")).stdout


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (f"{NAMES}ZONE I=3, F=POINT\n{ROWS}", "zone 1 is cut short: 6 numbers"),
        (f"{NAMES}ZONE I=2\n{BLOCK}", "add DATAPACKING=POINT or DATAPACKING=BLOCK"),
        (f"{NAMES}ZONE I=1, F=BLOCK\n{BLOCK}", "3 numbers after its values"),
        (f"{NAMES}ZONE N=3, E=1, F=FEPOINT, ET=QUADRILATERAL\n{ROWS}1 2 3 3\n", "1 numbers after its values"),
        (f"{NAMES}ZONE I=2, F=POINT\n0 5e6 350\n0 ***** 360\n", "line 4: '*****' is not a number"),
        (f"{NAMES}ZONE I=2, VARLOCATION=([2]=CELLCENTERED)\n0 1 5e6 350 360\n", "at the nodes and the other in"),
        (f"{NAMES}ZONE I=2, F=POINT, VARSHARELIST=([1])\n5e6 350\n4e6 360\n", "none before it"),
        (f"{NAMES}0,5e6,350\n1,,360\n2,,\n", "line 3: expected 3 numbers but found 2"),
        (b"#!TDV112\x01\0\0\0", "binary Tecplot"),
    ],
)
def test_tecplot_is_refused_with_the_cause(content, cause):
    assert cause in refusal("eval -o out.csv", saved(content))
    assert not Path("out.csv").exists()


@pytest.mark.parametrize(
    "content",
    [
        "# Region : all\n# Time\tvolAverage(p)\tvolAverage(T)\n400\t5e6\t350\n500\t4e6\t360\n",
        "# Region type : patch outlet\n# Faces : 2\n# Time        \tareaAverage(U)\tareaAverage(p)\tareaAverage(T)\n"
        "1             \t(1 0 0)\t5e6\t350\n2             \t(2 0 0)\t4e6\t360\n",
        "# Time weightedAverage(T) areaAverage(U) areaAverage(p) max(p)\n1 350 (1 0 0) 5e6 9e6\n2 360 (2 0 0) 4e6 9e6",
        "# Time\tvolAverage(total(p))\tvolAverage(static(p))\tvolAverage(T)\n1\t9e6\t5e6\t350\n2\t9e6\t4e6\t360\n",
        "# Probe 0 (0 0 0)\n" * 300 + "# x  y  z  T  p\n0 0 0 350 5e6\n1 0 0 360 4e6\n",
    ],
)
def test_openfoams_files_need_no_option(content):
    assert_right(evaluated(saved(content)))


def test_openfoams_functions_by_name_and_its_vectors_whole():
    saved("# Time max(T) areaAverage(U) min(inlet,p)\n1 350 (1 0 0) 5e6\n2 360 (2 0 0) 4e6\n")
    assert "no column 'T'" in refusal("eval --inputs T,p", saved("# Time volAverage(p)\n400 5e6", "one.dat"))
    assert "'max(T)'" in refusal("eval in.dat")
    table = evaluated("in.dat", "--inputs", "T=max(T),p=min(inlet,p)")
    assert_right(table)
    assert table["areaAverage(U)"].tolist() == ["(1 0 0)", "(2 0 0)"]
    saved("# Time\tvolAverage(p)\tvolAverage(T)\n400\t5e6\t350\n500\t4e6\t360\n")
    assert_right(evaluated("in.dat", "--inputs", "T=volAverage(T),p=volAverage(p)"))
