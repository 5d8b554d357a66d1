"""Starts a worker: Celery's pool of processes, with the reconciler and webhook delivery beside it."""

import gc
import logging
import os
import socket
import warnings
from collections.abc import Callable
from ctypes import c_bool
from functools import cache
from multiprocessing.sharedctypes import RawValue

from celery import Celery, signals
from celery.exceptions import SecurityWarning

from tandem_solver.runtime.clock import usable_cores
from tandem_store.broker import TASK, celery_app, warn_of_unchecked_certificate
from tandem_store.logs import configure_logging
from tandem_store.settings import Settings, load_settings
from tandem_store.store import Store
from tandem_worker.chores import Chores
from tandem_worker.consumer import PromptConsumer

_CONNECTIONS = 2  # for each process, so that many workers fit under Postgres's limit

log = logging.getLogger(__name__)


def run_worker(concurrency: int | None = None) -> None:
    """Run until SIGTERM or SIGINT, with one slot for each core unless `concurrency` says otherwise."""
    settings = load_settings()
    configure_logging(settings.log_level)
    warn_of_unchecked_certificate(settings.broker_url)
    with Store(settings, _CONNECTIONS) as store:
        _load_solver()
        slots = concurrency or usable_cores()
        chores = Chores(store)
        # Memory that the children share, and without a lock that a killed one could leave held.
        stopping = RawValue(c_bool, False)
        signals.worker_shutting_down.connect(lambda **_: setattr(stopping, "value", True), weak=False)
        app = _worker_app(settings, lambda: stopping.value)

        def on_ready(**_: object) -> None:
            chores.start()
            log.info("Worker ready", extra={"slots": slots})

        signals.worker_ready.connect(on_ready, weak=False)
        worker = app.Worker(
            concurrency=slots,
            pool="prefork",
            hostname=f"tandem-{os.getpid()}@{socket.gethostname()}",
            quiet=True,
            without_gossip=True,
            without_heartbeat=True,
            without_mingle=True,
        )
        # Otherwise each child's first full collection walks, and so copies, all that the parent has loaded.
        gc.freeze()
        try:
            worker.start()
        finally:
            chores.stop()
    if worker.exitcode and not stopping.value:
        raise SystemExit(worker.exitcode)
    log.info("Worker stopped")


def _load_solver() -> None:
    """Before the fork, since Celery gives a new child only seconds to start."""
    # A child hangs if OpenMP or BLAS had threads before the fork. Each reads this when it is first loaded.
    for library in ("OMP", "OPENBLAS", "MKL"):
        os.environ[f"{library}_NUM_THREADS"] = "1"
    from tandem_solver.solving.warmup import compile_kernels, needs_compiling

    if needs_compiling():
        log.info("Compiling the solver. This takes a minute or two, once")
    compile_kernels()


def _worker_app(settings: Settings, stopping: Callable[[], bool]) -> Celery:
    from tandem_worker.slot import Slot

    app = celery_app(settings.broker_url)
    app.conf.update(
        broker_channel_error_retry=True,
        broker_connection_max_retries=None,
        broker_connection_retry_on_startup=True,
        tandem_broker_url=settings.broker_url,
        worker_consumer=PromptConsumer,
        worker_disable_prefetch=True,
        worker_enable_remote_control=False,
        worker_prefetch_multiplier=1,
        worker_proc_alive_timeout=30,
        worker_redirect_stdouts=False,
    )
    # Celery leaves logging alone once something listens to this signal.
    signals.setup_logging.connect(lambda **_: None, weak=False)

    # Celery's advice to those who run as root names a flag that this command does not have.
    warnings.simplefilter("ignore", SecurityWarning)

    @cache
    def slot() -> Slot:
        """Made in the child, so that it shares no connection with its parent."""
        return Slot(Store(settings, _CONNECTIONS), stopping)

    def run_step() -> None:
        slot().run_next()

    app.task(run_step, name=TASK)
    return app
