"""The service's metrics. They are kept in the database, so every API process reports the same."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import accumulate

from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from sqlalchemy import Connection, func, select
from sqlalchemy.dialects.postgresql import insert

from tandem_store.store import Store
from tandem_store.tables import QUEUED, UNFINISHED, jobs, scenarios, steps, totals, webhooks

_BOUNDS = ("0.01", "0.1", "0.3", "1.0", "3.0", "10.0", "30.0", "100.0", "300.0", "1000.0", "3000.0", "+Inf")
_ENDS = ("succeeded", "failed", "cancelled")
_COUNTERS = {
    "jobs_ended": ("Jobs that have ended.", "status", _ENDS),
    "scenarios_ended": ("Scenarios that have ended.", "status", _ENDS),
    "scenario_retries": ("Steps put back on the queue.", "cause", ("lease_expired", "handed_back")),
    "webhook_attempts": ("Attempts to deliver a webhook.", "outcome", ("delivered", "retried", "failed")),
}
_HISTOGRAMS = {
    "job_seconds": "Time from a job's submission to its end.",
    "scenario_seconds": "Time that workers spent on a scenario's steps.",
    "scenario_wait_seconds": "Time that a scenario waited for a worker to start it.",
}


class Tally:
    """What one transaction adds to the totals."""

    def __init__(self) -> None:
        self._amounts: defaultdict[tuple[str, str], float] = defaultdict(float)

    def count(self, name: str, label: str) -> None:
        self._amounts[name, label] += 1

    def observe(self, name: str, seconds: float) -> None:
        self.count(name, next(bound for bound in _BOUNDS if seconds <= float(bound)))
        self._amounts[name, "sum"] += seconds

    def save(self, connection: Connection) -> None:
        """Call it once and last: all jobs share these rows, which are locked in one order and briefly."""
        rows = [{"name": n, "label": label, "value": v} for (n, label), v in sorted(self._amounts.items())]
        connection.execute(_ADD, rows)


_INSERT = insert(totals)
_ADD = _INSERT.on_conflict_do_update(
    index_elements=["name", "label"], set_={"value": totals.c.value + _INSERT.excluded.value}
)


def read_metrics(store: Store) -> list[Metric]:
    with store.snapshot() as connection:
        return [*_gauges(connection), *_totals(connection)]


def _gauges(connection: Connection) -> Iterator[Metric]:
    for table in (jobs, scenarios, steps):
        family = GaugeMetricFamily(f"tandem_{table.name}", f"Unfinished {table.name}.", labels=["status"])
        for status in UNFINISHED:
            count = select(func.count()).where(table.c.status == status)
            family.add_metric([status], connection.execute(count).scalar_one())
        yield family

    age = func.extract("epoch", func.now() - func.min(steps.c.queued_at))
    oldest = connection.scalar(select(age).where(QUEUED))
    yield GaugeMetricFamily(
        "tandem_oldest_queued_scenario_seconds",
        "How long the oldest queued step has waited.",
        max(float(oldest or 0), 0),
    )
    pending = connection.scalar(select(func.count()).where(webhooks.c.status == "pending"))
    yield GaugeMetricFamily("tandem_webhooks_pending", "Webhooks that are still to be delivered.", pending)


def _totals(connection: Connection) -> Iterator[Metric]:
    stored = {(row.name, row.label): row.value for row in connection.execute(select(totals))}
    for name, (meaning, label, values) in _COUNTERS.items():
        family = CounterMetricFamily(f"tandem_{name}", meaning, labels=[label])
        for value in values:
            family.add_metric([value], stored.get((name, value), 0))
        yield family

    for name, meaning in _HISTOGRAMS.items():
        counts = accumulate(stored.get((name, bound), 0) for bound in _BOUNDS)
        buckets = list(zip(_BOUNDS, counts, strict=True))
        yield HistogramMetricFamily(f"tandem_{name}", meaning, buckets, stored.get((name, "sum"), 0))
