"""The AVX2 kernels against one core's measured limits."""

from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure
from native import PROGRAM, best, instructions
from workloads import Row

LANES = 4
POINTS = 100000
BYTES_PER_POINT = 2 * 8 + 5 * 8 + 1


def roofline_rows(folder: Path, picture: Path) -> Iterator[Row]:
    limits = best("fma_peak|memory_stream", "items_per_second", PROGRAM.with_name("helmflash_bench_avx2"))
    issue_rate, bandwidth = limits["fma_peak"], 16 * limits["memory_stream"]
    figure = Figure(figsize=(6.4, 4), layout="constrained")
    axes = figure.subplots()
    intensity = np.geomspace(0.5, 100, 200)
    roof = np.minimum(2 * LANES * issue_rate, bandwidth * intensity) / 1e9
    axes.loglog(intensity, roof, "k", label=f"{roof[-1]:.0f} GFLOP/s of FMA, {bandwidth / 1e9:.0f} GB/s")
    for pair in ("T_rho", "T_p", "p_h", "rho_u"):
        counts = instructions(pair, folder)
        (per_point,) = best(f"/{pair}/avx2/", "per_point", repeats=40).values()
        flops = LANES * (counts["arithmetic"] + counts["fused"]) / POINTS
        name = f"({pair.replace('_', ', ')})"
        axes.plot(flops / BYTES_PER_POINT, flops / per_point / 1e9, "o", label=name)
        per_vector = [f"{LANES * counts[kind] / POINTS:.0f}" for kind in ("all", "arithmetic")]
        yield [name, *per_vector, f"{100 * counts['arithmetic'] / POINTS / per_point / issue_rate:.0f} %"]
    axes.set(
        xlabel="floating-point operations per byte in and out", ylabel="GFLOP/s", title="One core, AVX2, n-dodecane"
    )
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.2), ncols=3)
    figure.savefig(picture, dpi=100)
