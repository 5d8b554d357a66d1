"""Logs as one JSON object a line, on standard error."""

import json
import logging
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from datetime import UTC, datetime
from types import MappingProxyType

_context: ContextVar[Mapping[str, object]] = ContextVar("log_context", default=MappingProxyType({}))
# Celery's `data` repeats a task's details, and uvicorn's `color_message` the message.
_NOT_FIELDS = {*vars(logging.makeLogRecord({})), "message", "asctime", "data", "color_message"}
_CHATTY = ("alembic", "celery", "httpcore", "httpx", "kombu", "numba")


class JsonFormatter(logging.Formatter):
    """Whatever is given as `extra`, or set by `log_context`, becomes a key."""

    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "pid": record.process,
            "message": record.getMessage(),
            **_context.get(),
            **{key: value for key, value in vars(record).items() if key not in _NOT_FIELDS},
        }
        if record.exc_info:
            line["exception"] = self.formatException(record.exc_info)
        return json.dumps(line, default=str)


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(JsonFormatter())
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _CHATTY:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))


@contextmanager
def log_context(**fields: object) -> Iterator[None]:
    """Add these keys, such as `job_id`, to every line that is logged inside."""
    token = _context.set({**_context.get(), **fields})
    try:
        yield
    finally:
        _context.reset(token)
