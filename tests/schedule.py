"""The order of the tests, and the compile that runs beside the first of them."""

import fcntl
import gc
import os
import subprocess
import sys
from pathlib import Path
from tempfile import NamedTemporaryFile

import pytest

# A folder's files stay together, so that they share its fixtures. The last folders have only short files,
# so that pytest's processes end together.
ORDER = ("readers", "web", "cli", "service", "solver", "simulation", "exports", "layouts")
COMPILE = "from tandem_solver.solving.warmup import compile_kernels; compile_kernels()"
LOCK = "TANDEM_TEST_COMPILER_LOCK"


def folder_of(test):
    return test.path.relative_to(Path(__file__).parent).parts[0]


def needs_kernels(test):
    return folder_of(test) != "readers" or test.path.name == "test_own_files.py"


def pytest_configure():
    # With all the libraries loaded, collecting garbage as often as usual is slow.
    gc.set_threshold(50_000)


def pytest_collection_modifyitems(items):
    places = {folder: place for place, folder in enumerate(ORDER)}
    items.sort(key=lambda test: (needs_kernels(test), places.get(folder_of(test), len(ORDER))))


def pytest_collection_finish():
    gc.freeze()


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers():
    """One more than there are cores, as many tests wait for servers and leases."""
    from tandem_solver.runtime.clock import usable_cores

    return usable_cores() + 1


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_setupnodes(config):
    """Compiles once, and not in each of pytest's processes. The compiler holds a lock until it ends."""
    from tandem_solver.solving.warmup import needs_compiling

    if needs_compiling():
        with NamedTemporaryFile(delete=False) as lock:
            fcntl.flock(lock, fcntl.LOCK_EX)
            compiler = subprocess.Popen([sys.executable, "-c", COMPILE], pass_fds=[lock.fileno()])
        os.environ[LOCK] = lock.name
        config.add_cleanup(Path(lock.name).unlink)
        config.add_cleanup(compiler.wait)


@pytest.hookimpl(wrapper=True, tryfirst=True)
def pytest_runtest_protocol(item):
    """Waits for the compiler before the test's time limit starts."""
    if needs_kernels(item) and (name := os.environ.pop(LOCK, None)):
        with Path(name).open("rb") as lock:
            fcntl.flock(lock, fcntl.LOCK_SH)
    return (yield)
