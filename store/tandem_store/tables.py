"""The tables. Each change here needs a migration, and a new `REVISION`.

JSON is kept as text: jsonb would rewrite numbers and reorder keys, and text can be sent on unparsed.
"""

from datetime import datetime

from sqlalchemy import (
    BigInteger,
    Boolean,
    Column,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    Table,
    Text,
    Uuid,
    func,
    text,
)

REVISION = "0003"
UNFINISHED = ("queued", "running")

metadata = MetaData(
    naming_convention={
        "pk": "%(table_name)s_pkey",
        "fk": "%(table_name)s_%(column_0_name)s_fkey",
        "uq": "%(table_name)s_%(column_0_name)s_key",
    }
)

_Id = Uuid(as_uuid=False)
_Time = DateTime(timezone=True)


def _stamp(name: str) -> Column[datetime]:
    return Column(name, _Time, nullable=False, server_default=func.now())


def _counter(name: str) -> Column[int]:
    return Column(name, Integer, nullable=False, server_default="0")


def _amount(name: str) -> Column[float]:
    return Column(name, Double, nullable=False, server_default="0")


instances = Table(
    "instances",
    metadata,
    Column("id", _Id, primary_key=True, server_default=func.gen_random_uuid()),
    Column("number", BigInteger, Identity(), nullable=False, unique=True),  # the order of lists
    Column("inline", Boolean, nullable=False),  # sent with a job: not listed, and goes with its last job
    Column("name", Text),
    Column("station_count", Integer, nullable=False),
    Column("flow_count", Integer, nullable=False),
    Column("routing_count", Integer, nullable=False),
    Column("notes", Text, nullable=False),
    Column("warnings", Text, nullable=False),
    Column("files", Text, nullable=False, server_default="[]"),
    Column("document", Text, nullable=False),
    _stamp("created_at"),
)

jobs = Table(
    "jobs",
    metadata,
    Column("id", _Id, primary_key=True, server_default=func.gen_random_uuid()),
    Column("number", BigInteger, Identity(), nullable=False, unique=True),
    Column("kind", Text, nullable=False),
    Column("status", Text, nullable=False, server_default="queued"),
    Column("instance_id", ForeignKey("instances.id"), nullable=False),
    Column("reference", Text),
    Column("callback_url", Text),
    Column("idempotency_key", Text, unique=True),
    Column("fingerprint", Text),
    Column("options", Text, nullable=False),
    Column("design", Text),
    Column("given_scenario", Text),
    Column("simulation_options", Text),
    Column("cancel_requested", Boolean, nullable=False, server_default="false"),
    Column("scenario_count", Integer, nullable=False),
    _counter("ended_count"),
    Column("expected_seconds", Double),  # of CPU, for a search. Other jobs count as small
    _amount("seconds_done"),  # what was expected of its finished steps
    _amount("seconds_later"),  # what is expected of the rounds that are not queued yet
    _amount("worked_seconds"),
    _amount("fraction"),  # the shares of its finished steps
    Column("complete", Boolean, nullable=False, server_default="false"),
    Column("selected_loop_count", Integer),
    Column("summary", Text),
    Column("result", Text),  # without its scenarios, which have rows of their own
    Column("simulation", Text),
    _stamp("created_at"),
    Column("started_at", _Time),
    Column("finished_at", _Time),
    Index("jobs_by_status", "status", "number"),
    Index("jobs_by_reference", "reference", "number"),
    Index("jobs_by_instance", "instance_id"),
    Index("jobs_by_end", "finished_at"),
)

scenarios = Table(
    "scenarios",
    metadata,
    Column("job_id", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("loop_count", Integer, primary_key=True),
    Column("status", Text, nullable=False, server_default="queued"),
    Column("tentative", Boolean, nullable=False, server_default="false"),  # tried though not asked for
    _counter("attempt"),  # its first start, and each start of a step that was requeued
    _amount("fraction"),  # the shares of its finished steps
    Column("value", Double),
    Column("feasible", Boolean),
    Column("peak", Double),
    Column("network_peak", Double),
    Column("seconds", Double),
    Column("error", Text),
    Column("end_order", Integer),  # 1 for the job's first scenario to end: the id of its event
    Column("head", Text),  # the small fields of its JSON, which go with each of the next three
    Column("headline", Text),  # enough of the document to select by
    Column("outline", Text),  # all of it but the flows' routes, which are most of its size
    Column("document", Text),
    _stamp("queued_at"),
    Column("started_at", _Time),
    Column("finished_at", _Time),
    Index("scenarios_queued", "job_id", "loop_count", postgresql_where=text("status = 'queued'")),
    Index("scenarios_running", "job_id", postgresql_where=text("status = 'running'")),
)

# A loop count that nobody asked for is part of the job's answers only once it has proved feasible.
SHOWN = ~scenarios.c.tentative | scenarios.c.feasible.is_(True)

# Only unfinished jobs have steps, and only those of the latest round are not "finished".
steps = Table(
    "steps",
    metadata,
    Column("job_id", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("key", Text, primary_key=True),
    Column("loop_count", Integer, nullable=False),
    Column("turn", Integer, nullable=False),  # its place in its round
    Column("step", Text, nullable=False),
    Column("expected_seconds", Double, nullable=False),
    Column("job_share", Double, nullable=False),  # of the progress
    Column("scenario_share", Double, nullable=False),
    Column("status", Text, nullable=False, server_default="queued"),
    _counter("attempt"),  # raised by each claim; only the latest may write
    _counter("lost_attempts"),
    Column("worker", Text),
    Column("lease_until", _Time),
    _amount("fraction"),
    Column("value", Double),
    Column("worked_seconds", Double),
    Column("report", Text),
    Column("designs", LargeBinary),  # for the steps that go on from this one
    Column("network_peak", Double),  # this and the next four hold its scenario, if it has one
    Column("head", Text),
    Column("headline", Text),
    Column("outline", Text),
    Column("document", Text),
    _stamp("queued_at"),
    Column("started_at", _Time),
    Index("steps_queued", "job_id", "turn", postgresql_where=text("status = 'queued'")),
    Index("steps_running", "job_id", postgresql_where=text("status = 'running'")),
)
QUEUED = steps.c.status == "queued"
RUNNING = steps.c.status == "running"

webhooks = Table(
    "webhooks",
    metadata,
    Column("job_id", ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
    Column("status", Text, nullable=False, server_default="pending"),
    Column("payload", Text, nullable=False),
    _counter("attempts"),
    Column("last_error", Text),
    Column("next_attempt_at", _Time, server_default=func.now()),
    Column("delivered_at", _Time),
    Index("webhooks_due", "next_attempt_at", postgresql_where=text("status = 'pending'")),
)

# Counts for the metrics. They are kept apart from the jobs so that a purge does not lower them.
totals = Table(
    "totals",
    metadata,
    Column("name", Text, primary_key=True),
    Column("label", Text, primary_key=True),
    Column("value", Double, nullable=False),
)
