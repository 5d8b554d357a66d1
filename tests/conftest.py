"""Fixtures with real processes. They import late, so that a unit test loads only what it needs."""

import os
import subprocess
import sys

import pytest

# Idle threads of BLAS spin, and take a core from the other tests.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


@pytest.fixture(scope="session", autouse=True)
def same_examples_in_any_order():
    """Hypothesis also draws constants from the loaded modules, which depend on the tests before."""
    if providers := sys.modules.get("hypothesis.internal.conjecture.providers"):
        providers._get_local_constants = lambda: providers._local_constants


@pytest.fixture(scope="session")
def kernels():
    """The kernels are in the disk cache, so that no process of a test compiles them again."""
    from tandem_solver.solving.warmup import compile_kernels, needs_compiling

    if needs_compiling():
        compile_kernels()


@pytest.fixture(scope="session")
def servers(tmp_path_factory):
    """A Postgres and a Redis that all tests share. To kill one, use `own_deployment`."""
    from tests.processes import running_servers

    with running_servers(tmp_path_factory.mktemp("servers")) as running:
        yield running


@pytest.fixture
def database_url(servers):
    """A new database with Tandem's tables."""
    return servers.fresh_database()


@pytest.fixture
def broker_url(servers):
    return servers.fresh_broker()


@pytest.fixture
def deployment(servers, kernels, tmp_path_factory):
    """A new database and broker on the shared servers, with no API or worker yet."""
    from tests.processes import Deployment

    with Deployment(servers, tmp_path_factory.mktemp("deployment")) as deployed:
        yield deployed


@pytest.fixture
def own_deployment(kernels, tmp_path_factory):
    """As `deployment`, with a `postgres` and a `redis` of its own to kill and start again."""
    from tests.processes import Deployment, running_servers

    folder = tmp_path_factory.mktemp("own-deployment")
    with running_servers(folder) as own, Deployment(own, folder) as deployed:
        yield deployed


@pytest.fixture(scope="session")
def service(servers, kernels, tmp_path_factory):
    """An API without keys at `url` and a worker with two slots, which all tests share."""
    from tests.processes import Deployment

    with Deployment(servers, tmp_path_factory.mktemp("service")) as deployed:
        deployed.start_worker(concurrency=2)
        deployed.start_api()
        yield deployed


@pytest.fixture(scope="session")
def http(service):
    """Calls the service that has workers."""
    from tests.service.calls import Caller

    with Caller(service.url) as caller:
        yield caller


@pytest.fixture(scope="session")
def guarded_api(servers, tmp_path_factory):
    """Has keys and low limits, and no worker."""
    from tests.processes import Deployment
    from tests.service.calls import KEYS

    with Deployment(servers, tmp_path_factory.mktemp("guarded")) as deployed:
        yield deployed.start_api(api_keys=",".join(KEYS), max_body_bytes=20_000, max_queued_jobs=2)


@pytest.fixture
def guarded(guarded_api):
    from tests.service.calls import KEYS, Caller

    with Caller(guarded_api.url, headers={"Authorization": f"Bearer {KEYS[0]}"}) as caller:
        yield caller
        caller.delete_jobs()


@pytest.fixture
def small_disk(tmp_path):
    """A folder that is a volume of its own, for `fill`."""
    (folder := tmp_path / "disk").mkdir()
    mount = ["mount", "-t", "tmpfs", "-o", "size=128m,mode=755", "tmpfs", folder]
    if subprocess.run(mount, capture_output=True, check=False).returncode:
        pytest.skip("this user may not mount a tmpfs")
    yield folder
    subprocess.run(["umount", "--lazy", folder], check=True)
