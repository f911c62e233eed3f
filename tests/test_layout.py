"""The source tree keeps the order that docs/architecture.md describes."""

import graphlib
import re
from collections import Counter, defaultdict
from pathlib import PurePosixPath

import pytest
from command import ROOT

MAY_USE = {
    "core": set(),
    "kernels": {"core"},
    "fit": {"core"},
    "io": {"core"},
    "lut": {"core", "kernels", "io"},
    "bindings": {"core", "kernels", "io"},
    "cli": {"core", "kernels", "fit", "io", "lut"},
}
# Released programs include these folders' headers by their paths.
INSTALLED = {"core", "core/reference", "kernels/mixture"}
SOURCES = [
    PurePosixPath(path.relative_to(ROOT))
    for top in [*MAY_USE, "tests", "bench", "examples"]
    for path in (ROOT / top).rglob("*")
    if path.suffix in (".cpp", ".hpp", ".c", ".h", ".cu", ".py", ".pyi", ".f90")
]


def includes():
    return [
        (path, PurePosixPath(name))
        for path in SOURCES
        if path.parts[0] in MAY_USE and path.suffix in (".cpp", ".hpp")
        for name in re.findall(r"^#include <helmflash/(.*\.hpp)>", (ROOT / path).read_text(), re.M)
    ]


def upward(edges):
    def is_allowed(user, used):
        if user.parent.name == "core":
            return used.parent.name == "core"
        return used.parts[0] in MAY_USE[user.parts[0]] | {user.parts[0]}

    return [f"{user} includes {used}" for user, used in edges if not is_allowed(user, used)]


def check_no_circle(edges):
    """A folder counts as one, unless it has folders of its own: then its files may lie above or below those."""
    parents = {path.parent.parent for path in SOURCES if path.suffix == ".hpp"}
    graph = defaultdict(set)
    for edge in edges:
        user, used = (path if path.parent in parents else path.parent for path in edge)
        if user != used:
            graph[user].add(used)
    graphlib.TopologicalSorter(graph).prepare()


def edge(user, used):
    return PurePosixPath(user), PurePosixPath(used)


def test_each_floor_uses_only_those_below_it():
    assert len(includes()) > 500 and upward(includes()) == []
    assert upward([edge("io/mesh.cpp", "kernels/fluid.hpp")])
    assert upward([edge("core/mixture.cpp", "core/reference/fluid.hpp")])


def test_no_folders_include_each_other():
    check_no_circle(includes())
    with pytest.raises(graphlib.CycleError):
        check_no_circle([*includes(), edge("kernels/physics/state.hpp", "kernels/flash/phase.hpp")])


def test_the_gpus_code_does_not_use_the_cpus():
    assert [user for user, used in includes() if user.parent.name == "gpu" and used.parts[1] == "cpu"] == []


def test_no_floor_builds_with_a_file_from_above():
    for floor, below in MAY_USE.items():
        named = re.findall(r"PROJECT_SOURCE_DIR}/(\w+)", (ROOT / floor / "CMakeLists.txt").read_text())
        assert set(named) <= below | {floor, "fluids"}, floor


def test_no_python_modules_import_each_other():
    graph = {}
    for path in (ROOT / "bindings/python/helmflash").glob("_[a-z]*.py"):
        graph[path.stem] = re.findall(r"^ *from \.(_\w+) import", path.read_text(), re.M)
    assert "_field" in graph["_fluid"]
    graphlib.TopologicalSorter(graph).prepare()


def test_no_folder_is_crowded():
    counts = Counter(str(path.parent) for path in SOURCES)
    assert {folder: count for folder, count in counts.items() if count > 20 and folder not in INSTALLED} == {}
