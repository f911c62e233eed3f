"""The command under an MPI launcher."""

import os
import shutil
import subprocess
from pathlib import Path

import h5py
import numpy as np
import pandas as pd
import pytest
from command import HELMFLASH, MPIRUN, frame, needs_mpi, run

pytestmark = needs_mpi
TABLE = "table T=300:301:2 p=1e6:2e6:2 --props rho"
FLUIDS = ["n-undecane", "n-dodecane"]
OWN_FLUID = f"set -- {' '.join(FLUIDS)}; shift $R; "


def contents(path):
    with h5py.File(path) as file:
        return {name: file[name][:].tobytes() for name in file if name != "axes"}


@pytest.mark.parametrize("ranks", [2, 3])
def test_several_ranks_write_the_bits_of_one(ranks):
    for command in [
        "table T=260:700:401 p=1e3:1e8:333:log -o {}.h5",
        "eval 1.h5 --inputs p,h -o back{}.h5",
        "sat T=300 -o sat{}.h5",
    ]:
        alone = run(command.format(1))
        together = run(command.format(ranks), prefix=[*MPIRUN, ranks])
        assert contents(command.format(1).split()[-1]) == contents(command.format(ranks).split()[-1])
        assert alone.stderr == together.stderr


def on_two_ranks(script, code=0):
    """$R is the rank."""
    command = [*MPIRUN, "2", "sh", "-c", f"R=$OMPI_COMM_WORLD_RANK; {script}"]
    path = {"PATH": f"{HELMFLASH.parent}:{os.environ['PATH']}"}
    done = subprocess.run(command, capture_output=True, text=True, timeout=60, env=os.environ | path)
    assert done.returncode == code, done.stderr
    return done


def assert_densities(path, fluid="n-tridecane"):
    found = pd.read_csv(path)["rho"] if path.endswith(".csv") else np.frombuffer(contents(path)["rho"])
    np.testing.assert_allclose(found, frame(f"{TABLE} --backend reference --fluid", fluid)["rho"], rtol=1e-11)


@pytest.mark.parametrize("ending", ["h5", "csv"])
@pytest.mark.parametrize("call", ["exec helmflash {}", "helmflash {}; true", "exec helmflash-mpi {}"])
def test_ranks_with_different_jobs_each_do_their_own(call, ending):
    on_two_ranks(OWN_FLUID + call.format(f"{TABLE} --fluid $1 -o $1.{ending}"))
    assert sorted(os.listdir()) == sorted(f"{fluid}.{ending}" for fluid in FLUIDS)
    for fluid in FLUIDS:
        assert_densities(f"{fluid}.{ending}", fluid)


def test_ranks_with_the_same_words_in_different_folders_each_do_their_own():
    for rank, fluid in enumerate(FLUIDS):
        os.mkdir(str(rank))
        run("fluids", fluid, "--export", f"{rank}/fuel.json")
    on_two_ranks(f"cd $R; exec helmflash {TABLE} --fluid fuel.json -o t.h5")
    for rank, fluid in enumerate(FLUIDS):
        assert sorted(os.listdir(str(rank))) == ["fuel.json", "t.h5"]
        assert_densities(f"{rank}/t.h5", fluid)
    refused = on_two_ranks(f"cd $R; exec helmflash {TABLE} --fluid fuel.json -o ../t.h5", code=2)
    assert "different jobs for this one file" in refused.stderr and not Path("t.h5").exists()


def test_ranks_with_different_inputs_of_one_name_are_not_merged():
    for rank in range(2):
        os.mkdir(str(rank))
        run(f"table T={300 + rank}:400:9 p=1e6 --props rho -o {rank}/in.npy")
    refused = on_two_ranks("cd $R; exec helmflash eval in.npy --inputs T,p -o ../t.h5", code=2)
    assert "different jobs for this one file" in refused.stderr and not Path("t.h5").exists()


@pytest.mark.parametrize("call", ["exec helmflash {}", "helmflash {}; true"])
def test_one_rank_may_call_us_alone(call):
    assert on_two_ranks(f"[ $R = 0 ] || {{ {call.format('--version')}; }}").stdout.count("helmflash") == 1
    on_two_ranks(f"[ $R = 0 ] || {{ {call.format(f'{TABLE} -o t.h5')}; }}")
    assert os.listdir() == ["t.h5"]
    assert_densities("t.h5")


def test_a_rank_that_comes_too_late_does_the_job_alone():
    done = on_two_ranks(f"[ $R = 0 ] || until [ -e t.h5 ]; do sleep 0.1; done; exec helmflash {TABLE} -o t.h5")
    assert done.stderr.count("does it alone") == 2 and os.listdir() == ["t.h5"]
    assert_densities("t.h5")


def test_a_script_on_each_rank_may_call_us_several_times():
    on_two_ranks(f"set -e; for name in a b; do helmflash {TABLE} -o $name.h5; done; exec helmflash {TABLE} -o c.h5")
    assert sorted(os.listdir()) == ["a.h5", "b.h5", "c.h5"]
    for name in os.listdir():
        assert_densities(name)


def test_so_may_a_script_that_passes_its_own_arguments_on():
    Path("twice").write_text('helmflash "$@" && helmflash "$@"')
    on_two_ranks(f"exec sh twice {TABLE} -o t.h5")
    assert_densities("t.h5")


def test_ranks_share_through_a_wrapper_and_not_under_no_mpi():
    def reports(*more, wrapper=()):
        done = run("table T=300:900:9 p=1e6 -o t.h5", *more, prefix=[*MPIRUN, 2, *wrapper])
        return done.stderr.count("out_of_range")

    assert reports(wrapper=[shutil.which("time")]) == reports() == 1
    assert reports("--no-mpi") == 2


def test_ranks_refuse_what_they_cannot_share():
    assert "would mix their rows" in run(TABLE, prefix=[*MPIRUN, 2], code=2).stderr
    assert run(TABLE, "--no-mpi", prefix=[*MPIRUN, 2]).stdout.count("rho") == 2
    run("table T=300:900:9 p=1e5 --strict -o t.h5", prefix=[*MPIRUN, 2], code=3)
    assert os.listdir() == []
    Path("in.csv").write_text("T,p\n300,1e6\n")
    assert "but not text" in run("eval in.csv -o t.h5", prefix=[*MPIRUN, 2], code=2).stderr
