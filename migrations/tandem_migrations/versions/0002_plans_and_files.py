"""The order and expected time of a job's scenarios, the trial of one vehicle, and an instance's files."""

import sqlalchemy as sa
from alembic import op

revision = "0002"
down_revision = "0001"


def upgrade() -> None:
    op.add_column("instances", sa.Column("files", sa.Text, nullable=False, server_default="[]"))
    op.add_column("jobs", sa.Column("expected_seconds", sa.Double))
    op.add_column("scenarios", sa.Column("tentative", sa.Boolean, nullable=False, server_default="false"))
    op.add_column("scenarios", sa.Column("turn", sa.Integer))
    op.add_column("scenarios", sa.Column("expected_seconds", sa.Double))
