"""Headings that mislead: the right column is chosen and named, or the advice gives the right result."""

import re
import shlex

import pytest
from command import refusal, run
from states import assert_right, evaluated, saved


def first_advice(message):
    return shlex.split(re.search(r"--inputs ('[^']*'|\S+)", message)[0])


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ("p,T,u,v\n5e6,350,1,0\n4e6,360,2,0", ""),
        ("x,U,W,rho,Pressure,Temperature\n0,1,1,9,5e6,350\n0,1,1,9,4e6,360", "the inputs are"),
        ("t [s],T,p,u [m/s]\n0,350,5e6,1\n1,360,4e6,1", "T is the column 'T', not 't [s]'"),
        ("t,T,p\n0,350,5e6\n1,360,4e6", ""),
        ("t,T,p\ns,K,MPa\n0,350,5\n1,360,4", "T is the column 'T', not 't'"),
        ("p/p0,Pressure,T\n0.9,5e6,350\n0.8,4e6,360", "p is the column 'Pressure', not 'p/p0'"),
        ("Total Pressure,Static Pressure,T0,T\n9e6,5e6,400,350\n9e6,4e6,400,360", "not 'Total Pressure'"),
        ("Pressure (total) [bar],Pressure (static) [bar],T\n90,50,350\n90,40,360", "not 'Pressure (total) [bar]'"),
        ("p,p_static,T_tot,T\n9e6,5e6,400,350\n9e6,4e6,400,360", "p is the column 'p_static', not 'p'"),
        ("cellnumber,pressure,absolute-pressure,temperature\n1,9,5e6,350\n2,8,4e6,360", "not 'pressure'"),
        ("Pressure [ Pa ],Absolute Pressure [ Pa ],Temperature [ K ]\n9,5e6,350\n8,4e6,360", "not 'Pressure [ Pa ]'"),
        ("# Time volAverage(p) volAverage(T)\n1 5e6 350\n2 4e6 360", "If an incompressible solver wrote it"),
    ],
)
def test_chooses_rightly_and_says_so(content, note):
    assert_right(evaluated(saved(content)))
    assert note in run("eval in.dat").stderr


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("Pressure,Temperature,p\n5e6,350,0.9\n4e6,360,0.8", "ambiguous columns"),
        ("p,u,v,T_wall\n5e6,12,0,350\n4e6,12,0,360", "beside 'v' it is a velocity"),
        ("p,Q,U_x,T_1\n5e6,0.5,0,350\n4e6,0.5,0,360", "vortex criterion"),
        ('"p, MPa",T,rho\n5,350,1\n4,360,1', "ambiguous columns"),
    ],
)
def test_refuses_and_its_first_advice_is_right(content, cause):
    message = refusal("eval", saved(content))
    assert cause in message
    assert_right(evaluated("in.dat", *first_advice(message)))


def test_what_only_resembles_a_solvers_file_is_read_as_it_says():
    assert_right(evaluated(saved("cell_number,T,p\n1,350,5e6\n2,360,4e6")))
    assert evaluated(saved("p,Q,velocity\n1e5,0.5,3")).Q.tolist() == [0.5]
    assert "read as internal energy" in run("eval", saved("rho,u,velocity_x\n720,6e5,3")).stderr
    assert "p=COLUMN" in refusal("eval", saved("T,p_rgh,Pressure_Coefficient\n350,5e6,1"))


def test_a_rival_that_inputs_passes_over_is_named():
    saved("Pressure,Temperature,p\n5e6,350,0.9")
    assert "p is the column 'p', not 'Pressure'; for that, say p=Pressure" in run("eval in.dat --inputs T,p").stderr


def test_a_total_value_is_taken_only_by_name():
    saved("Total Pressure,T\n5e6,350\n4e6,360")
    assert "a total value" in refusal("eval in.dat") and "p=Total Pressure" in refusal("eval in.dat --inputs T,p")
    assert_right(evaluated("in.dat", "--inputs", "T,p=Total Pressure"))


@pytest.mark.parametrize("heading", ["p [m2/s2]", "Kinematic pressure", "areaAverage(p)", "p [0 2 -2 0 0 0 0]"])
def test_a_kinematic_pressure_needs_its_density_and_its_zero(heading):
    saved(f"{heading},T\n1250,350\n0,360")
    assert "--kinematic" in refusal("eval in.dat") and "--gauge" in refusal("eval in.dat --kinematic 800")
    assert_right(evaluated("in.dat", "--kinematic", "800", "--gauge", "4MPa"))


def test_a_low_pressure_from_openfoam_is_read_once_its_unit_is_given():
    saved("# Time volAverage(p) volAverage(T)\n1 900 600")
    assert "p[Pa]" in refusal("eval in.dat")
    assert evaluated("in.dat", "--inputs", "T,p[Pa]").p.tolist() == [900]


@pytest.mark.parametrize("heading", ["p [barg]", "Gauge Pressure (bar)", "p_barg", "p [bar(g)]"])
def test_a_gauge_pressure_needs_its_zero(heading):
    assert "--gauge" in refusal("eval", saved(f"T,{heading}\n350,49\n360,39"))
    assert_right(evaluated("in.dat", "--gauge", "1bar"))


def test_our_own_u_beside_the_speed_of_sound_is_an_energy():
    run("table T=350:360:2 p=5e6 --props rho,u,w -o all.csv")
    with open("all.csv") as file:
        saved("".join(line.split(",", 2)[2] for line in file))
    assert run("eval in.dat --props T").stdout.count(",ok\n") == 2


@pytest.mark.parametrize(
    "content",
    [
        "1,5e6,350\n2,4e6,360",
        "3 5e6 350 2\n2 4e6 360 3",
        "# x first second\n1 5e6 350\n2 4e6 360",
        "no;Fühler A;Fühler B\n;MPa;K\n1;5;350\n2;4;360",
    ],
)
def test_inputs_by_number(content):
    assert_right(evaluated(saved(content), "--inputs", "T=3,p=2"))


def test_a_number_that_is_a_name_stays_a_name():
    assert_right(evaluated(saved("0,1,2\n7,5e6,350\n7,4e6,360"), "--inputs", "T=2,p=1"))
    assert_right(evaluated(saved("101,102\n5e6,350\n4e6,360"), "--inputs", "T=102,p=101"))
    assert "no column '9'" in refusal("eval --inputs T=9,p=2", saved("1,5e6,350"))


@pytest.mark.parametrize(
    ("encoding", "words"),
    [
        ("gbk", ["喷嘴入口", "壁面"]),
        ("gbk", ["入口", "出口"]),
        ("cp949", ["노즐 입구", "벽면"]),
        ("gbk", ["扯戳懂", "柯痔"]),
        ("cp949", ["꺅둡굇", "꽉뚱"]),
        ("shift_jis", ["ノズル入口", "表面"]),
        ("shift_jis", ["壁面", "温度"]),
        ("big5", ["噴嘴入口", "高壓燃油"]),
        ("euc_jp", ["ノズル入口", "高圧の燃料"]),
        ("cp1251", ["вход", "Цена"]),
        ("koi8_r", ["стенка форсунки", "высокое давление топлива"]),
        ("cp1250", ["ciśnienie łożyska", "ściana główna"]),
        ("cp1252", ["Öl", "it’s größer"]),
    ],
)
def test_text_in_a_code_page_comes_through_whole(encoding, words):
    saved(f"place,T,p\n{words[0]},350,5e6\n{words[1]},360,4e6\n".encode(encoding))
    assert evaluated("in.dat").place.tolist() == words
    assert "--encoding" in run("eval in.dat").stderr


def test_the_encoding_can_be_named():
    saved("place,T,p\n입구,350,5e6\n".encode("cp949"))
    assert evaluated("in.dat", "--encoding", "CP949").place.tolist() == ["입구"]
    assert "cannot decode Klingon" in refusal("eval in.dat --encoding Klingon")
    assert "not text in UTF-8" in refusal("eval in.dat --encoding UTF-8")
    assert "not text in UTF-8" in refusal("eval", saved("T,p,x\n1,1,Düse größer été\n1,1,".encode() + b"\xeb\n"))
