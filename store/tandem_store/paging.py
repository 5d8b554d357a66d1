"""Pages of a list, newest first. Rows that come or go meanwhile do not shift a page."""

import re
from collections.abc import Sequence
from typing import Any

from sqlalchemy import Column, Connection, RowMapping, Select

from tandem_solver.errors import InputError, Problem


def read_page(
    connection: Connection, query: Select[Any], number: Column[int], cursor: str | None, limit: int
) -> tuple[Sequence[RowMapping], str | None]:
    """The rows after `cursor`, and the next cursor. The query must select `number`."""
    if cursor is not None:
        if not re.fullmatch("[0-9]{1,18}", cursor):
            raise InputError(
                Problem("cursor", "This is not a valid cursor. Send a page's `next_cursor` unchanged.")
            )
        query = query.where(number < int(cursor))
    rows = connection.execute(query.order_by(number.desc()).limit(limit + 1)).mappings().all()
    return rows[:limit], str(rows[limit - 1]["number"]) if len(rows) > limit else None
