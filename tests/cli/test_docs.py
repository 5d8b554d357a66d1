"""Runs each fenced block that follows a line `<!-- run -->`, page by page and in order."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tandem_solver.version import VERSION

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
MARK = "<!-- run -->"
BLOCK = re.compile(rf"^{MARK}\n+```(python|sh)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^(tandem (?:.*\\\n)*.*)", re.MULTILINE)
LINK = re.compile(r"\]\((?!\w+:)([^)#\s]*)(?:#([^)\s]*))?\)")


def name_of(page):
    return page.name


@pytest.mark.parametrize("page", [page for page in PAGES if MARK in page.read_text()], ids=name_of)
def test_the_examples_of_a_page_run(page, service, tandem, tmp_path, monkeypatch):
    text = page.read_text()
    blocks = list(BLOCK.finditer(text))
    assert len(blocks) == text.splitlines().count(MARK), "A mark stands before no python or sh block."
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for name in ("plant.json", "design.json"):  # a reader starts without the other tests' files
        (tmp_path / name).unlink()
    monkeypatch.setenv("PATH", str(Path(sys.executable).parent), prepend=os.pathsep)
    monkeypatch.setenv("TANDEM_URL", service.url)
    names = {"__name__": "__main__"}
    for block in blocks:
        lines_before = "\n" * text.count("\n", 0, block.start(2))  # errors then name the page's line
        if block[1] == "python":
            exec(compile(lines_before + block[2], str(page), "exec"), names)
            continue
        for piece in filter(str.strip, COMMAND.split(block[2])):
            if COMMAND.match(piece):  # in this process, as a new one takes seconds to load the solver
                run = tandem(*run_shell(f"printf '%s\\0' {piece}", page).split("\0")[1:-1])
                assert run.status == 0, f"{piece}\n{run.out[-2000:]}\n{run.err[-2000:]}"
            else:
                run_shell(f"{piece}\nenv -0 > .variables", page)
                for entry in filter(None, Path(".variables").read_text().split("\0")):
                    monkeypatch.setenv(*entry.split("=", 1))


def run_shell(script, page):
    command = ["bash", "-aeuo", "pipefail", "-c", script, page.name]
    done = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True, text=True)
    assert done.returncode == 0, f"{script.strip()}\n{done.stdout[-2000:]}\n{done.stderr[-2000:]}"
    return done.stdout


def test_the_installed_command_runs():
    command = [Path(sys.executable).with_name("tandem"), "--version"]
    assert subprocess.check_output(command, text=True) == f"tandem {VERSION}\n"


@pytest.mark.parametrize("page", PAGES, ids=name_of)
def test_the_links_of_a_page_lead_somewhere(page):
    for path, anchor in LINK.findall(page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor and target.suffix == ".md":
            headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", text).lower().replace(" ", "-") for text in headings]
