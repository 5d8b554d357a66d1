"""A worker's slot, run in the test's own process."""

import signal
import sys

import pytest

from tandem_store.claims import claim_step
from tandem_store.jobs import get_job
from tandem_worker import slot
from tests.service.stores import ENDLESS, metric, store_fixture, submit  # noqa: F401


@pytest.fixture
def sigterm_exits():
    """As it does in a child of Celery's pool."""
    before = signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    yield
    signal.signal(signal.SIGTERM, before)


@pytest.mark.usefixtures("kernels", "sigterm_exits")
def test_sigterm_just_after_a_claim_queues_the_step_again(store, monkeypatch):
    def claim_then_sigterm(*arguments):
        claim = claim_step(*arguments)
        signal.raise_signal(signal.SIGTERM)
        return claim

    monkeypatch.setattr(slot, "claim_step", claim_then_sigterm)
    job_id = submit(store, **ENDLESS)

    with pytest.raises(SystemExit):
        slot.Slot(store, lambda: False).run_next()

    assert [scenario.status for scenario in get_job(store, job_id).scenarios] == ["queued"]
    assert metric(store, "tandem_scenario_retries_total", cause="handed_back") == 1
