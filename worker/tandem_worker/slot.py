"""What one of a worker's processes does with a task: claim a step, run it, store it."""

import logging
import os
import signal
import socket
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import TypeVar

from tandem_solver.errors import InputError
from tandem_store.claims import Claim, Standing, claim_step, finish_step, hand_back
from tandem_store.errors import NotFoundError, UnavailableError
from tandem_store.logs import log_context
from tandem_store.outages import log_outage
from tandem_store.steps import Outcome
from tandem_store.store import Store
from tandem_worker.lease import Lease
from tandem_worker.running import Runner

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
        # Raised only when the worker stops during an outage. The lease then brings the step back.
        with self._sigterm_put_off(), suppress(UnavailableError):
            if self._stopping():
                return
            if claim := self._patiently(lambda: claim_step(self._store, self._name)):
                step, attempt = claim.step, claim.attempt
                with log_context(
                    job_id=claim.job_id, loop_count=step.loop_count, step=step.key, attempt=attempt
                ):
                    self._work_on(claim)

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

    def _work_on(self, claim: Claim) -> None:
        log.info("Step started")
        with Lease(self._store, claim, self._stopping) as lease:
            outcome = self._outcome(claim, lease)
            if lease.standing is not Standing.LOST and self._patiently(
                lambda: finish_step(self._store, claim, outcome)
            ):
                log.info("Step ended", extra={"seconds": outcome.report.seconds})
            else:
                log.info("Step dropped: it is no longer this worker's")
        if self._stopping():
            # The lease's thread may be half-way through this when the process ends.
            hand_back(self._store, claim)

    def _outcome(self, claim: Claim, lease: Lease) -> Outcome:
        """An exception fails the step at once: the same input would only raise it again."""
        try:
            return self._patiently(lambda: self._runner.run(claim, lease))
        except UnavailableError:
            raise
        except (InputError, NotFoundError) as error:
            reason = str(error)
        except Exception as error:
            log.exception("Step failed")
            reason = f"The solver failed: {type(error).__name__}: {str(error)[:500]}"
        return Outcome.failure(reason)

    def _patiently(self, action: Callable[[], Answer]) -> Answer:
        """Try until the database is back, or the worker stops."""
        while True:
            try:
                return action()
            except UnavailableError as error:
                log_outage(error)
                if self._stopping():
                    raise
                time.sleep(_RETRY_SECONDS)
