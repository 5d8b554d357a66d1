"""APIs that the tests of the HTTP routes share."""

import pytest

from tests.processes import Deployment
from tests.service.calls import KEYS, PLANT, QUICK, Caller


@pytest.fixture(scope="session")
def solved(http):
    """A job that has succeeded, for tests that only read."""
    return http.ended(http.submit(instance=PLANT, options=QUICK))


@pytest.fixture(scope="session")
def idle_api(servers, tmp_path_factory):
    """Has no worker, so its jobs stay queued, and no compiled kernels."""
    folder = tmp_path_factory.mktemp("idle")
    with Deployment(servers, folder) as deployed:
        secret = "c2VjcmV0" * 4
        yield deployed.start_api(webhook_hosts="127.0.0.1", webhook_secret=secret, cache_dir=folder / "cache")


@pytest.fixture
def idle(idle_api):
    with Caller(idle_api.url) as caller:
        yield caller
        caller.delete_jobs()


@pytest.fixture(scope="session")
def guarded_api(servers, tmp_path_factory):
    """Has keys and low limits, and no worker."""
    with Deployment(servers, tmp_path_factory.mktemp("guarded")) as deployed:
        yield deployed.start_api(api_keys=",".join(KEYS), max_body_bytes=20_000, max_queued_jobs=2)


@pytest.fixture
def guarded(guarded_api):
    with Caller(guarded_api.url, headers={"Authorization": f"Bearer {KEYS[0]}"}) as caller:
        yield caller
        caller.delete_jobs()
