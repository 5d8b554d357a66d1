"""A read-only cache is still read, a damaged one is mended, and one that lacks kernels is not whole."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import tandem_solver
from tandem_solver.solving.cache_marker import cache_is_whole

KERNELS = """
from tandem_solver.kernels.compiled import kernel
@kernel
def first(): return 1
@kernel
def second(): return 2
@kernel
def third(): return 3
@kernel
def doubled(x): return 2 * x
"""
RUN = """
import sys
from tandem_solver.kernels import small
from tandem_solver.solving.cache_marker import cache_is_whole, mark_cache_whole
kernels = [getattr(small, name) for name in sys.argv[1:]]
total = sum(kernel() for kernel in kernels)
mark_cache_whole()
print(total, sum(len(kernel.stats.cache_hits) for kernel in kernels), cache_is_whole())
"""
DAMAGE = """
import importlib, random
from tandem_solver.kernels import small
from tandem_solver.kernels.cache import cache_folder
from tandem_solver.solving.cache_marker import cache_is_whole, mark_cache_whole

def start():
    answer = importlib.reload(small).first()
    mark_cache_whole()
    return answer, len(small.first.stats.cache_hits)

damages = {
    "empty": lambda good, half: b"",
    "cut": lambda good, half: good[:half],
    "zeroed": lambda good, half: bytes(len(good)),
    "flipped": lambda good, half: good[:half] + bytes([good[half] ^ 1]) + good[half + 1 :],
    "noise": lambda good, half: random.Random(0).randbytes(len(good)),
}
start()
for files in ("*.nbi", "*.nbc", "compiled-*"):
    for name, damage in damages.items():
        (file,) = cache_folder().rglob(files)
        file.write_bytes(damage(file.read_bytes(), file.stat().st_size // 2))
        whole, (answer, hits) = cache_is_whole(), start()
        print(f"{files} {name}: whole {whole}, answer {answer}, hits {hits}, ", end="")
        print(f"then hits {start()[1]}, whole {cache_is_whole()}")

# A sound file in the place of another one.
small.doubled(1), small.doubled(1.5)
of_integers, of_floats = sorted(cache_folder().rglob("*doubled*.nbc"))
of_floats.write_bytes(of_integers.read_bytes())
print(importlib.reload(small).doubled(1), small.doubled(1.5))
"""
# File modes hold for root only once it has given up these capabilities.
WITHOUT_PRIVILEGE = ["setpriv", "--bounding-set=-dac_override,-dac_read_search", "--inh-caps=-all"]


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("TANDEM_CACHE_DIR", str(tmp_path / "cache"))
    return tmp_path / "cache"


@pytest.fixture
def run(tmp_path, cache):
    """Runs small kernels in a new process: their sum, the cache's hits, and whether it counts as whole."""
    prefix = WITHOUT_PRIVILEGE if os.geteuid() == 0 else []
    if prefix and not shutil.which("setpriv"):
        pytest.skip("root needs setpriv to be refused a write")
    package = shutil.copytree(Path(tandem_solver.__file__).parent, tmp_path / "tandem_solver")
    (package / "kernels/small.py").write_text(KERNELS)
    return lambda *names, script=RUN: subprocess.check_output(
        [*prefix, sys.executable, "-c", script, *names], cwd=tmp_path, text=True
    ).strip()


def test_a_read_only_cache_is_read_and_a_kernel_that_it_lacks_is_compiled(run, cache, capfd):
    assert run("first") == "1 0 True"
    for marker in cache.glob("compiled-*"):
        marker.unlink()
    for folder in cache.glob("kernels/*"):
        folder.chmod(0o555)
    assert run("first", "second", "third") == "6 1 False"
    (said,) = capfd.readouterr().err.splitlines()
    assert said.startswith(f"Cannot save the compiled solver in {cache}: Permission denied.")


def test_damaged_files_are_compiled_again_and_replaced(run, cache):
    assert run(script=DAMAGE).splitlines() == [
        f"{files} {damage}: whole False, answer 1, hits {hits}, then hits 1, whole True"
        for files, hits in (("*.nbi", 0), ("*.nbc", 0), ("compiled-*", 1))
        for damage in ("empty", "cut", "zeroed", "flipped", "noise")
    ] + ["2 3.0"]


def test_a_cache_counts_as_whole_only_with_its_files_and_on_its_processor(kernels, tmp_path, monkeypatch):
    from tandem_solver.kernels.cache import cache_folder, folders_of_all

    copy = tmp_path / "cache"
    for folder in filter(Path.exists, folders_of_all()):
        shutil.copytree(folder, copy / "kernels" / folder.name)
    for marker in cache_folder().glob("compiled-*"):
        shutil.copy(marker, copy)
    monkeypatch.setenv("TANDEM_CACHE_DIR", str(copy))
    assert cache_is_whole()
    with monkeypatch.context() as elsewhere:
        elsewhere.setenv("NUMBA_CPU_NAME", "another")
        assert not cache_is_whole()
    shutil.rmtree(next(copy.glob("kernels/*")))
    assert not cache_is_whole()
