"""APIs that the tests of the HTTP routes share."""

import pytest

from tests.processes import Deployment
from tests.service.calls import PLANT, QUICK, Caller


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
