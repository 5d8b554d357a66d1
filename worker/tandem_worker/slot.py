"""What one of a worker's processes does with a task: claim a scenario, run it, store it."""

import logging
import os
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from tandem_solver.errors import InputError
from tandem_store.claims import Claim, Standing, claim_scenario, finish_scenario, hand_back
from tandem_store.ending import failed_scenario
from tandem_store.errors import NotFoundError, UnavailableError
from tandem_store.logs import log_context
from tandem_store.store import Store
from tandem_worker.lease import Lease
from tandem_worker.running import Outcome, Runner

_RETRY_SECONDS = 0.5

Answer = TypeVar("Answer")
log = logging.getLogger(__name__)


class Slot:
    """`stopping` says whether the worker has been told to end."""

    def __init__(self, store: Store, stopping: Callable[[], bool]) -> None:
        self._store = store
        self._worker_is_stopping = stopping
        self._terminated = False
        self._runner = Runner(store)
        self._name = f"{socket.gethostname()}:{os.getpid()}"

    def run_next(self) -> None:
        # Raised only when the worker stops during an outage. The lease then brings the scenario back.
        with self._sigterm_put_off(), suppress(UnavailableError):
            while not self._stopping():
                claim = self._patiently(lambda: claim_scenario(self._store, self._name))
                if claim is None:
                    return
                with log_context(job_id=claim.job_id, loop_count=claim.loop_count, attempt=claim.attempt):
                    if self._work_on(claim):
                        return

    def _stopping(self) -> bool:
        return self._terminated or self._worker_is_stopping()

    @contextmanager
    def _sigterm_put_off(self) -> Iterator[None]:
        """Celery's handler exits at any line, even between a claim's commit and its return."""
        exits = signal.signal(signal.SIGTERM, lambda *_: setattr(self, "_terminated", True))
        try:
            yield
        finally:
            signal.signal(signal.SIGTERM, exits)
            if self._terminated:
                signal.raise_signal(signal.SIGTERM)

    def _work_on(self, claim: Claim) -> bool:
        """False if it only planned the job, so that this task has yet to run a scenario."""
        log.info("Scenario started")
        with Lease(self._store, claim, self._stopping) as lease:
            outcome = self._outcome(claim, lease)
            if outcome is None:
                log.info("Job planned: another scenario comes first")
                return False
            scenario, simulation = outcome
            if lease.standing is not Standing.LOST and self._patiently(
                lambda: finish_scenario(self._store, claim, scenario, simulation)
            ):
                log.info("Scenario ended", extra={"status": scenario.status, "seconds": scenario.seconds})
            else:
                log.info("Scenario dropped: it is no longer this worker's")
        if self._stopping():
            # The lease's thread may be half-way through this when the process ends.
            hand_back(self._store, claim)
        return True

    def _outcome(self, claim: Claim, lease: Lease) -> Outcome | None:
        """An exception fails the scenario at once: the same input would only raise it again."""
        try:
            return self._patiently(lambda: self._runner.run(claim, lease))
        except UnavailableError:
            raise
        except (InputError, NotFoundError) as error:
            reason = str(error)
        except Exception as error:
            log.exception("Scenario failed")
            reason = f"The solver failed: {type(error).__name__}: {str(error)[:500]}"
        return failed_scenario(claim.loop_count, reason), None

    def _patiently(self, action: Callable[[], Answer]) -> Answer:
        """Try until the database is back, or the worker stops."""
        while True:
            try:
                return action()
            except UnavailableError:
                if self._stopping():
                    raise
                time.sleep(_RETRY_SECONDS)
