"""Alembic runs this file, on the connection that `upgrade` hands it."""

from alembic import context

from tandem_store.tables import metadata

context.configure(connection=context.config.attributes["connection"], target_metadata=metadata)
context.run_migrations()
