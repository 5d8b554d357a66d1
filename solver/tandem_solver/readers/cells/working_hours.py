"""The working hours that a header or a title gives its period, as in "Trips per shift (7.5 h)"."""

import re

from tandem_solver.readers.cells.units import CLOCK_SPAN, clock_span
from tandem_solver.readers.cells.vocabulary import PER, PERIODS, has, plain

# Outside these bounds, hours beside a period are those of something else, such as a peak or one day of it.
_USUAL_HOURS = {
    "shift": (3, 13),
    "day": (3, 24),
    "week": (20, 168),
    "month": (80, 744),
    "quarter": (240, 2208),
    "year": (800, 8784),
}
_PARTS = {"day": "shift", "week": "day", "month": "day", "quarter": "day", "year": "day"}
_WORKING = r"(?:(?:working|work|net|operating|productive) |arbeits|betriebs)?"
_FIGURE = r"\d+(?: dot \d+)?"
_LENGTH = re.compile(
    rf"\b(?:(?P<count>\d+) (?:{_WORKING}(?P<parts>[a-z]{{2,}}) )?(?:x|of|a|de|zu|je|mit|da|van|at) )?"
    rf"(?:(?P<hours>{_FIGURE}) {_WORKING}{PERIODS['hour']}(?: (?P<more>[0-5]\d)\b(?: {PERIODS['minute']})?)?"
    rf"|(?P<minutes>\d+) {PERIODS['minute']})\b(?: (?:(?:{PER}|a) )?(?P<each>[a-z]+))?"
)
_HOURS_AND_MINUTES = re.compile(r"(?i)\b(\d\d?):([0-5]\d) ?(?=h|std)")
_NO_WORK = has(r"breaks? pausen? pauses? descansos? peak spitze\w* pointe punta")
_NAMING_NUMBER = re.compile(rf"\b(?:(?:19|20)\d\d|{PERIODS['shift']} \d|[123] {PERIODS['shift']}(?<![sn]))\b")


def hours_of_period(label: str, period: str) -> float | None:
    """None unless the label gives exactly one length of time, and that is plainly the period's."""
    if period not in _USUAL_HOURS or _NO_WORK.search(plain(label)):
        return None
    spans = CLOCK_SPAN.findall(label)
    hours = _length(CLOCK_SPAN.sub(" ", label), period)
    if hours is None and len(spans) == 1 and period in ("shift", "day"):
        hours = clock_span(label)
    least, most = _USUAL_HOURS[period]
    return hours if hours and least <= hours <= most else None


def without_hours(label: str) -> str:
    """The words of a header, as `plain` leaves them, but for the hours of its period."""
    return " ".join(
        _LENGTH.sub(lambda found: found["each"] or "", _words(CLOCK_SPAN.sub(" ", label))).split()
    )


def _words(label: str) -> str:
    label = _HOURS_AND_MINUTES.sub(r"\1 h \2 min ", label).replace("min h", "min").replace("/", " per ")
    return plain(re.sub(r"(?<=\d)[.,](?=\d\d?(?!\d))", " dot ", re.sub(r"[\xd7*]", " x ", label)))


def _length(label: str, period: str) -> float | None:
    words = re.sub(r"\b(\d) (\d{3})\b", r"\1\2", _words(label))
    if not (found := _LENGTH.search(words)):
        return None
    if re.search(r"\d", _NAMING_NUMBER.sub("", f"{words[: found.start()]} {words[found.end() :]}")):
        return None
    hours = (
        float((found["hours"] or "0").replace(" dot ", "."))
        + int(found["more"] or found["minutes"] or 0) / 60
    )
    parts, each = _period_named(found["parts"]), _period_named(found["each"])
    if not found["count"]:
        return hours if each in (None, period) else None
    unit = parts or each or ("shift" if period == "day" else None)
    if unit == period:  # as in "per shift (2 shifts of 8 h)"
        return hours
    return (
        int(found["count"]) * hours if unit and unit == _PARTS.get(period) and each in (None, unit) else None
    )


def _period_named(word: str | None) -> str | None:
    return next((name for name, spelling in PERIODS.items() if re.fullmatch(spelling, word or "")), None)
