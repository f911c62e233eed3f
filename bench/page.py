"""The machine's description, and the tables' way into docs/performance.md."""

import os
import platform
import re
import subprocess
from importlib.metadata import version
from pathlib import Path

from workloads import BUILD, Row

import helmflash

DOCS = BUILD.parent / "docs"
# AMD's virtual CPUs do not name their generation.
ZEN = {"23": "Zen 1 or 2", "25": "Zen 3 or 4", "26": "Zen 5"}


def processor() -> str:
    fields = dict(re.findall(r"^([\w ]+?)\s*: (.*)$", Path("/proc/cpuinfo").read_text(), re.MULTILINE))
    name = fields.get("model name", platform.machine())
    generation = ZEN.get(fields.get("cpu family", "")) if "AMD" in name else None
    return f"{name}{f' ({generation})' if generation else ''}, {helmflash.info()['instruction_set']}"


def machine_rows() -> list[Row]:
    (compiler,) = re.findall(r"^CMAKE_CXX_COMPILER:\w+=(.*)$", (BUILD / "CMakeCache.txt").read_text(), re.MULTILINE)
    said = subprocess.run([compiler, "--version"], check=True, capture_output=True, text=True).stdout
    return [
        ["Processor and instruction set", processor()],
        ["Cores", str(len(os.sched_getaffinity(0)))],
        ["System", platform.freedesktop_os_release()["PRETTY_NAME"]],
        ["Compiler", said.splitlines()[0]],
        ["Libraries", f"Kokkos {helmflash.info()['kokkos']}, CoolProp {version('CoolProp')}, teqp {version('teqp')}"],
    ]


def table_line(row: Row) -> str:
    return f"| {' | '.join(row)} |"


def write_page(tables: dict[str, list[Row]]) -> None:
    """Each table replaces the one that follows its mark, such as <!-- kernels -->."""
    page = DOCS / "performance.md"
    text = page.read_text()
    for name, rows in tables.items():
        before, mark, after = text.partition(f"<!-- {name} -->\n")
        if not mark:
            raise ValueError(f"{page} has no mark <!-- {name} -->")
        text = before + mark + "".join(f"{table_line(row)}\n" for row in rows) + re.sub(r"\A(\|.*\n)*", "", after)
    part = page.with_name(".performance.part")
    part.write_text(text)
    part.replace(page)
