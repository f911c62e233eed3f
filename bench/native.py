"""The C++ benchmark programs: their timings, and the vector instructions that the kernels execute."""

import json
import re
import subprocess
from collections import Counter
from pathlib import Path

from workloads import BUILD

PROGRAM = BUILD / "bin" / "helmflash_bench"
ARITHMETIC = re.compile(r"v(f\w+|add|sub|mul|div|sqrt|min|max)pd")


def best(pattern: str, field: str, program: Path = PROGRAM, repeats: int = 15) -> dict[str, float]:
    """Of each matching benchmark: the least `per_point` or the most `items_per_second`."""
    options = [f"--benchmark_filter={pattern}", f"--benchmark_repetitions={repeats}", "--benchmark_min_time=0.02"]
    # Shuffled, so that a slow spell of the machine cannot take every repetition of one benchmark.
    options.append("--benchmark_enable_random_interleaving=true")
    text = subprocess.run([program, *options, "--benchmark_format=json"], check=True, capture_output=True).stdout
    runs = [run for run in json.loads(text)["benchmarks"] if run["run_type"] == "iteration"]
    choose = min if field == "per_point" else max
    names = dict.fromkeys(run["name"] for run in sorted(runs, key=lambda run: run["family_index"]))
    return {name: choose(run[field] for run in runs if run["name"] == name) for name in names}


def instructions(pair: str, folder: Path) -> Counter[str]:
    """For 100000 states on AVX2, by Callgrind: "all", vector "arithmetic", and "fused" among those."""
    listing = subprocess.run(
        ["objdump", "-d", "--no-show-raw-insn", PROGRAM], check=True, capture_output=True, text=True
    )
    mnemonic = {int(address, 16): name for address, name in re.findall(r"^ +(\w+):\t(\w+)", listing.stdout, re.M)}
    profile = folder / "callgrind.out"
    tool = ["valgrind", "-q", "--tool=callgrind", "--dump-instr=yes", "--compress-pos=no", "--compress-strings=no"]
    tool += ["--toggle-collect=*timed_loop*", f"--callgrind-out-file={profile}"]
    one_pass = [f"--benchmark_filter=/{pair}/avx2/", "--benchmark_min_time=1e-9"]
    subprocess.run([*tool, PROGRAM, *one_pass], check=True, capture_output=True)
    counts: Counter[str] = Counter()
    ours = follows_call = False
    for line in profile.read_text().splitlines():
        ours = line.endswith(PROGRAM.name) if line.startswith("ob=") else ours
        # The line after a call holds the callee's total.
        if line.startswith("0x") and not follows_call:
            address, _, count = line.split()
            name = mnemonic.get(int(address, 16), "") if ours else ""
            counts["all"] += int(count)
            counts["arithmetic"] += int(count) if ARITHMETIC.fullmatch(name) else 0
            counts["fused"] += int(count) if name.startswith("vf") else 0
        follows_call = line.startswith("calls=")
    return counts
