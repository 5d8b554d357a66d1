"""The JSON log format."""

import json
import logging
from io import StringIO

from tandem_store.logs import JsonFormatter, log_context


def test_each_record_is_one_json_line_with_its_context():
    stream = StringIO()
    handler = logging.StreamHandler(stream)
    handler.setFormatter(JsonFormatter())
    log = logging.Logger("test")
    log.addHandler(handler)

    with log_context(job_id="17"), log_context(loop_count=4):
        log.info("two\nlines %s", "\ud800", extra={"cause": OSError("gone")})
    log.error("outside", exc_info=ValueError("bad"))

    inside, outside = map(json.loads, stream.getvalue().splitlines())
    assert inside.pop("time").endswith("+00:00")
    assert inside.pop("pid")
    assert inside == {
        "level": "info",
        "logger": "test",
        "message": "two\nlines \ud800",
        "job_id": "17",
        "loop_count": 4,
        "cause": "gone",
    }
    assert "job_id" not in outside
    assert outside["exception"] == "ValueError: bad"
