"""A job's steps, which take over the leases from its scenarios.

Unfinished jobs are left without steps. A worker plans them, since a migration must not depend on the solver.
"""

import sqlalchemy as sa
from alembic import op

revision = "0003"
down_revision = "0002"

TIME = sa.DateTime(timezone=True)

# As release 0.2 worked it out, so that no job's progress goes back.
KEEP_PROGRESS = """
    UPDATE jobs SET fraction = (
        SELECT sum(weight * fraction) / sum(weight)
        FROM (
            SELECT fraction, greatest(
                coalesce(expected_seconds, jobs.expected_seconds / jobs.scenario_count, 1), 0.001
            ) AS weight
            FROM scenarios WHERE job_id = jobs.id
        ) AS weighted
    )
    WHERE status = 'running'
"""


def upgrade() -> None:
    _create_steps()
    for name in ("fraction", "seconds_done", "seconds_later"):
        op.add_column("jobs", sa.Column(name, sa.Double, nullable=False, server_default="0"))
    op.execute(KEEP_PROGRESS)
    op.add_column("scenarios", sa.Column("head", sa.Text))
    for name in ("turn", "expected_seconds", "lost_attempts", "worker", "lease_until"):
        op.drop_column("scenarios", name)


def _create_steps() -> None:
    op.create_table(
        "steps",
        sa.Column("job_id", sa.Uuid, sa.ForeignKey("jobs.id", ondelete="CASCADE"), primary_key=True),
        sa.Column("key", sa.Text, primary_key=True),
        sa.Column("loop_count", sa.Integer, nullable=False),
        sa.Column("turn", sa.Integer, nullable=False),
        sa.Column("step", sa.Text, nullable=False),
        sa.Column("expected_seconds", sa.Double, nullable=False),
        sa.Column("job_share", sa.Double, nullable=False),
        sa.Column("scenario_share", sa.Double, nullable=False),
        sa.Column("status", sa.Text, nullable=False, server_default="queued"),
        sa.Column("attempt", sa.Integer, nullable=False, server_default="0"),
        sa.Column("lost_attempts", sa.Integer, nullable=False, server_default="0"),
        sa.Column("worker", sa.Text),
        sa.Column("lease_until", TIME),
        sa.Column("fraction", sa.Double, nullable=False, server_default="0"),
        sa.Column("value", sa.Double),
        sa.Column("worked_seconds", sa.Double),
        sa.Column("report", sa.Text),
        sa.Column("designs", sa.LargeBinary),
        sa.Column("network_peak", sa.Double),
        sa.Column("head", sa.Text),
        sa.Column("headline", sa.Text),
        sa.Column("outline", sa.Text),
        sa.Column("document", sa.Text),
        sa.Column("queued_at", TIME, nullable=False, server_default=sa.func.now()),
        sa.Column("started_at", TIME),
        sa.Index("steps_queued", "job_id", "turn", postgresql_where=sa.text("status = 'queued'")),
        sa.Index("steps_running", "job_id", postgresql_where=sa.text("status = 'running'")),
    )
