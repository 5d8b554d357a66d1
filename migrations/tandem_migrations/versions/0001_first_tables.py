"""The first tables."""

import sqlalchemy as sa
from alembic import op

revision = "0001"
down_revision = None

TIME = sa.DateTime(timezone=True)
NOW = sa.func.now()


def upgrade() -> None:
    _create_instances()
    _create_jobs()
    _create_scenarios()
    _create_webhooks()
    op.create_table(
        "totals",
        sa.Column("name", sa.Text, primary_key=True),
        sa.Column("label", sa.Text, primary_key=True),
        sa.Column("value", sa.Double, nullable=False),
    )


def _create_instances() -> None:
    op.create_table(
        "instances",
        sa.Column("id", sa.Uuid, primary_key=True, server_default=sa.func.gen_random_uuid()),
        sa.Column("number", sa.BigInteger, sa.Identity(), nullable=False, unique=True),
        sa.Column("inline", sa.Boolean, nullable=False),
        sa.Column("name", sa.Text),
        sa.Column("station_count", sa.Integer, nullable=False),
        sa.Column("flow_count", sa.Integer, nullable=False),
        sa.Column("routing_count", sa.Integer, nullable=False),
        sa.Column("notes", sa.Text, nullable=False),
        sa.Column("warnings", sa.Text, nullable=False),
        sa.Column("document", sa.Text, nullable=False),
        sa.Column("created_at", TIME, nullable=False, server_default=NOW),
    )


def _create_jobs() -> None:
    op.create_table(
        "jobs",
        sa.Column("id", sa.Uuid, primary_key=True, server_default=sa.func.gen_random_uuid()),
        sa.Column("number", sa.BigInteger, sa.Identity(), nullable=False, unique=True),
        sa.Column("kind", sa.Text, nullable=False),
        sa.Column("status", sa.Text, nullable=False, server_default="queued"),
        sa.Column("instance_id", sa.Uuid, sa.ForeignKey("instances.id"), nullable=False),
        sa.Column("reference", sa.Text),
        sa.Column("callback_url", sa.Text),
        sa.Column("idempotency_key", sa.Text, unique=True),
        sa.Column("fingerprint", sa.Text),
        sa.Column("options", sa.Text, nullable=False),
        sa.Column("design", sa.Text),
        sa.Column("given_scenario", sa.Text),
        sa.Column("simulation_options", sa.Text),
        sa.Column("cancel_requested", sa.Boolean, nullable=False, server_default="false"),
        sa.Column("scenario_count", sa.Integer, nullable=False),
        sa.Column("ended_count", sa.Integer, nullable=False, server_default="0"),
        sa.Column("worked_seconds", sa.Double, nullable=False, server_default="0"),
        sa.Column("complete", sa.Boolean, nullable=False, server_default="false"),
        sa.Column("selected_loop_count", sa.Integer),
        sa.Column("summary", sa.Text),
        sa.Column("result", sa.Text),
        sa.Column("simulation", sa.Text),
        sa.Column("created_at", TIME, nullable=False, server_default=NOW),
        sa.Column("started_at", TIME),
        sa.Column("finished_at", TIME),
        sa.Index("jobs_by_status", "status", "number"),
        sa.Index("jobs_by_reference", "reference", "number"),
        sa.Index("jobs_by_instance", "instance_id"),
        sa.Index("jobs_by_end", "finished_at"),
    )


def _create_scenarios() -> None:
    op.create_table(
        "scenarios",
        sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("loop_count", sa.Integer, primary_key=True),
        sa.Column("status", sa.Text, nullable=False, server_default="queued"),
        sa.Column("attempt", sa.Integer, nullable=False, server_default="0"),
        sa.Column("lost_attempts", sa.Integer, nullable=False, server_default="0"),
        sa.Column("worker", sa.Text),
        sa.Column("lease_until", TIME),
        sa.Column("fraction", sa.Double, nullable=False, server_default="0"),
        sa.Column("value", sa.Double),
        sa.Column("feasible", sa.Boolean),
        sa.Column("peak", sa.Double),
        sa.Column("network_peak", sa.Double),
        sa.Column("seconds", sa.Double),
        sa.Column("error", sa.Text),
        sa.Column("end_order", sa.Integer),
        sa.Column("headline", sa.Text),
        sa.Column("outline", sa.Text),
        sa.Column("document", sa.Text),
        sa.Column("queued_at", TIME, nullable=False, server_default=NOW),
        sa.Column("started_at", TIME),
        sa.Column("finished_at", TIME),
        sa.Index("scenarios_queued", "job_id", "loop_count", postgresql_where=sa.text("status = 'queued'")),
        sa.Index("scenarios_running", "job_id", postgresql_where=sa.text("status = 'running'")),
    )


def _create_webhooks() -> None:
    op.create_table(
        "webhooks",
        sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("status", sa.Text, nullable=False, server_default="pending"),
        sa.Column("payload", sa.Text, nullable=False),
        sa.Column("attempts", sa.Integer, nullable=False, server_default="0"),
        sa.Column("last_error", sa.Text),
        sa.Column("next_attempt_at", TIME, server_default=NOW),
        sa.Column("delivered_at", TIME),
        sa.Index("webhooks_due", "next_attempt_at", postgresql_where=sa.text("status = 'pending'")),
    )
