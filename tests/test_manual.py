"""The manual's examples run, and what it points to exists.

A block marked `sh` or `python` is run. One marked `bash` needs something that the tests lack, such as a cluster.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest
from command import BUILD, HELMFLASH, ROOT

FIRST_PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/tutorials/*.md"))]
PAGES = [*FIRST_PAGES, ROOT / "CONTRIBUTING.md", *sorted(ROOT.glob("docs/*.md"))]


def blocks_of(text):
    return re.findall(r"^```(\w*)\n(.*?)^```$", text, re.M | re.S)


def runnable(text):
    return [(kind, code) for kind, code in blocks_of(text) if kind in ("sh", "python")]


def run_blocks(text):
    """In a folder that looks like a checkout. Its scripts/test does nothing, because it is what runs this."""
    for folder in ("examples", "fluids"):
        Path(folder).symlink_to(ROOT / folder)
    for folder in ("scripts", "build"):
        Path(folder).mkdir()
    for script in (ROOT / "scripts").iterdir():
        stand_in = Path("scripts", script.name)
        stand_in.write_text("#!/bin/sh\n" + ("" if script.name == "test" else f'exec "{script}" "$@"\n'))
        stand_in.chmod(0o755)
    paths = {"PATH": f"{HELMFLASH.parent}:{os.environ['PATH']}", "PYTHONPATH": str(BUILD / "python")}
    for kind, code in runnable(text):
        command = ["bash", "-euo", "pipefail", "-c", code] if kind == "sh" else [sys.executable, "-c", code]
        done = subprocess.run(command, env=os.environ | paths, capture_output=True, text=True)
        assert done.returncode == 0, code + done.stderr
        yield done.stdout + done.stderr


@pytest.mark.parametrize("page", FIRST_PAGES, ids=lambda page: page.name)
def test_every_block_of_the_readme_and_the_tutorials_runs(page):
    text = page.read_text()
    assert {kind for kind, _ in blocks_of(text)} <= {"sh", "python", "text"}
    printed = "".join(run_blocks(text))
    assert printed
    # The messages that a page quotes, up to where it shortens them.
    for quoted in re.findall(r"^(helmflash: .*?)(?:\.\.\..*)?$", text, re.M):
        assert quoted in printed


@pytest.mark.release
@pytest.mark.parametrize(
    "page", [page for page in PAGES[len(FIRST_PAGES) :] if runnable(page.read_text())], ids=lambda page: page.name
)
def test_the_examples_of_the_other_pages_run(page):
    assert list(run_blocks(page.read_text()))


def test_a_block_that_fails_is_noticed():
    with pytest.raises(AssertionError, match="kerosine"):
        list(run_blocks("```sh\nhelmflash state T=300 p=1MPa --fluid kerosine\ntrue\n```\n"))


@pytest.mark.release
def test_the_commands_for_the_standards_clauses_run():
    rows = [line for line in (ROOT / "docs/standard.md").read_text().splitlines() if line.count("|") == 6]
    commands = [found[1] for row in rows if (found := re.search(r"`([^`]*)` \|$", row)) and " fit " not in found[1]]
    short = 'state() { helmflash state T=500 p=50MPa "$@"; }; sat() { helmflash sat T=300:650:8 "$@"; }'
    assert len(commands) > 12
    list(run_blocks("\n".join(["```sh", short, *commands, "```"])))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_paths_lead_somewhere(page):
    text = page.read_text()
    for path, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.M)
            assert anchor in [re.sub(r"[^\w -]", "", line.lower()).replace(" ", "-") for line in headings]
    for path in re.findall(r"`((?:core|kernels|fit|io|lut|cli|bindings|examples|fluids|scripts|tests)/[\w./-]*)", text):
        assert (ROOT / path).exists(), path


def test_the_tests_that_the_standards_page_names_exist():
    sources = "".join(path.read_text() for path in (ROOT / "tests").rglob("*") if path.suffix in (".cpp", ".py"))
    named = re.findall(r"`(test_\w+|[A-Z]\w+\.[A-Z]\w+)`", (ROOT / "docs/standard.md").read_text())
    assert len(named) > 15
    for name in named:
        assert (f"def {name}(" if name.startswith("test_") else f"({name.replace('.', ', ')})") in sources
