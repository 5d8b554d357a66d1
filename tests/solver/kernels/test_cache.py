"""Compiled kernels on disk are used again, and never when they are stale."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tandem_solver

HEADER = "from tandem_solver.kernels.compiled import inner, kernel\n"
CALL = """
from tandem_solver.kernels.upper.caller import answer
print(answer(), sum(answer.stats.cache_hits.values()))
"""


@pytest.mark.parametrize(
    ("importing", "call"),
    [("lower.deep.callee import step", "step()"), ("lower.deep import (\n    callee,\n)", "callee.step()")],
)
def test_a_change_in_a_nested_callee_recompiles_its_caller(tmp_path, importing, call):
    package = shutil.copytree(Path(tandem_solver.__file__).parent, tmp_path / "tandem_solver")
    caller, callee = package / "kernels/upper/caller.py", package / "kernels/lower/deep/callee.py"
    for module in (caller, callee):
        module.parent.mkdir(parents=True)
    caller.write_text(f"{HEADER}from tandem_solver.kernels.{importing}\n@kernel\ndef answer(): return {call}")
    settings = {"TANDEM_CACHE_DIR": str(tmp_path / "cache"), "PYTHONDONTWRITEBYTECODE": "1"}

    def answer_and_cache_hits(value):
        callee.write_text(f"{HEADER}@inner\ndef step(): return {value}")
        command = [sys.executable, "-c", CALL]
        return subprocess.check_output(command, cwd=tmp_path, env=os.environ | settings, text=True).split()

    assert [answer_and_cache_hits(value) for value in (1, 1, 2)] == [["1", "0"], ["1", "1"], ["2", "0"]]
