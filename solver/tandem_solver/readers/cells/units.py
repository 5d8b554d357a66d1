"""Units of length and periods of time, as headers, titles and cells name them."""

import re
from typing import NamedTuple

from tandem_solver.readers.cells.vocabulary import (
    AMOUNT,
    CARRIERS,
    FLOW,
    OBSERVED,
    PER,
    PERIODS,
    PIECES,
    SPAN,
    plain,
)


class Length(NamedTuple):
    """So many `metres` in so many `units`: dividing keeps 20,500 mm at exactly 20.5 m."""

    name: str
    metres: int
    units: int
    spelling: str


class Period(NamedTuple):
    name: str
    times: float = 1

    def __str__(self) -> str:
        return self.name if self.times == 1 else f"{self.times:g} {self.name}s"


LENGTHS = {
    "mm": Length("millimetres", 1, 1000, r"mm|mill?imet(?:er|re|ro|ri)[sn]?"),
    "cm": Length("centimetres", 1, 100, r"cm|[cz]entimet(?:er|re|ro|ri)[sn]?"),
    "dm": Length("decimetres", 1, 10, r"dm|de[cz]imet(?:er|re)[sn]?"),
    "m": Length("metres", 1, 1, r"m|mtrs?|met(?:er|re|ro|ri)[sn]?"),
    "km": Length("kilometres", 1000, 1, r"km|kilomet(?:er|re|ro|ri)[sn]?"),
    "in": Length("inches", 254, 10_000, r"inch(?:es)?|zoll|pouces?|pulgadas?"),
    "ft": Length("feet", 3048, 10_000, r"ft|feet|foot|fuss|pieds?|pies"),
    "yd": Length("yards", 9144, 10_000, r"yds?|yards?"),
}
HOURS = {"second": 1 / 3600, "minute": 1 / 60, "hour": 1.0}
NO_LENGTH = re.compile(r"\b(?:px|pixels?|pt|grid|raster|squares?|deg|degrees?|grad|miles?)\b")
SCALED_LENGTH = re.compile(r"(?:[(\[]|\bin )[^)\]]*?(?<![\d.,/])(?!1 ?[a-z])\d[\d.,/]* ?(?:[mcdk]?m|ft|in)\b")
DRAWING_SCALE = re.compile(r"(?i)\b(?:scale|ma(?:ß|ss)stab|[eé]chelle|escala|grid|raster|1 unit)\w*\b.*\d")
DATED = re.compile(r"(?i)\b(?:20\d\d|[ym]td|q[1-4]|jan\w*|dec(?:ember)?)\b")
SCALED = re.compile(
    r"(?i)thousand|million|tausend|\btsd\b|\bmio\b|millier|\bmiles de\b|"
    r"(?<![\d.,])['\u2019]?000s?\b|\bk(?:pcs|units)"
    r"|(?:\bin |\ben |[(\[ ][x\xd7*] ?|[(\[])1[.,' ]?0(?:00?)?\b(?! ?(?:h|min|d))|[(\[]k\b"
)

_ADJECTIVES = {
    "hour": r"hourly|[ltu]ph|stundlich\w*|stunden\w+|horaires?|horari[oa]s?|orari[oa]",
    "shift": r"schicht(?:menge|bedarf)",
    "day": (
        r"daily|taglich\w*|taeglich\w*|tages\w+|journali\w+|quotidien\w*|diari[oa]s?|giornalier\w|"
        r"dzienn\w+|[lt]pd|pd$|gunluk"
    ),
    "week": r"weekly|wochentlich\w*|wochen\w+|hebdo\w*|semanal\w*|settimanal\w",
    "month": r"monthly|monatlich\w*|monats\w+|mensuel\w*|mensual\w*|mensil\w|mensa(?:l|is)|miesieczn\w+",
    "quarter": r"quarterly|quartals\w+|trimestri\w+",
    "year": (
        r"yearly|annual\w*|eau|p a|pa$|jahrlich\w*|jaehrlich\w*|jahres\w+|annuel\w*|anual\w*|"
        r"annu[aoe]|roczn\w+"
    ),
}
_FILLER = r"(?:(?:work|working|operating|production|calendar|peak|average|avg|day|night|one|the|l) )?"
_ANY_PERIOD = "|".join(f"(?P<{name}>{spelling})" for name, spelling in PERIODS.items())
_PER_PERIOD = re.compile(
    rf"(?:^|(?P<before>\w+) )(?:{PER}|(?<=. )an?|in(?= an? | one | \d))(?: an?)? "
    rf"(?:(?P<times>\d{{1,4}}(?: dot \d+)?) )?{_FILLER}(?:{_ANY_PERIOD})\b"
)
# "16 hours a day", "1.2 m/s", "O/D" and "P/D" say nothing about rates.
_NO_COUNT = re.compile(
    "[hop]|hrs?|hours?|shifts?|days|weeks|min|minutes|std|stunden|schichten|tage|heures|jours|horas|dias|"
    "turnos|day|early|late|fruh|spat|" + "|".join(length.spelling for length in LENGTHS.values())
)
# Without "per", "min" may be a minimum and "an" an article.
_BARE_PERIOD = re.compile(
    rf"(?:^|(?<!\b[op] per) )(?!(?:s|a|y|w|j|an|at|ar|mo|min|sec|second)$)(?:{_ANY_PERIOD})$"
)
_COUNT_WORDS = {
    word: str(number)
    for number, words in {
        1: "one einer? eines einen une? una",
        2: "two zwei deux dos",
        3: "three drei trois tres",
        4: "four vier quatre cuatro",
        5: "five funf cinq cinco",
        6: "six sechs seis",
        7: "seven sieben sept siete",
        8: "eight acht huit ocho",
        10: "ten zehn dix diez",
        12: "twelve zwolf douze doce",
    }.items()
    for word in words.split()
}
_TIMES = r"(?P<times>\d{1,4}(?: dot \d+)?)"
_LENGTH_OF_TIME = (
    rf"{_TIMES} {_FILLER}(?:{_ANY_PERIOD})\b(?! (?:{PER}|an?) (?:{'|'.join(PERIODS.values())})\b)"
)
_OVER = "over|during|across|within|uber|ueber|wahrend|innerhalb|binnen|sur|pendant|durant|durante|gedurende"
# "Counted over 8 hours", "Observation period: 8 h", "8-hour count".
_COUNTED_OVER = [
    re.compile(rf"\b(?:{_OVER})(?: (?:an?|the|1|von|de|of|{SPAN}|periodo)\b)*? {_LENGTH_OF_TIME}"),
    re.compile(
        rf"(?:\b{OBSERVED}|\btotals?|\bsumme?|{CARRIERS.pattern}(?<=[sn])|(?:dauer|zeitraum)\b)"
        rf"(?: (?:{SPAN}|for|of|fur|von|de|en|an?|the))* {_LENGTH_OF_TIME}"
    ),
    re.compile(rf"\b{_LENGTH_OF_TIME} (?:of |de |d )?(?:{OBSERVED}|totals?)\b"),
]
_AVERAGED = re.compile(
    r"\b(?:averag\w+|avg|mean|\w*mittel\w*|durchschnitt\w*|moyenn?\w*|promedio|rates?|medi[ao])\b"
)
# 06:00-14:00, 6.00 bis 14.00, 6h-14h, 6-14 Uhr and 6am-2pm. Two bare numbers could be anything.
_OF_DAY = r"([01]?\d|2[0-4])(?:[:.h]([0-5]\d))?(?: ?([ap])\.?m\.?| ?h| uhr)?"
CLOCK_SPAN = re.compile(
    rf"(?i)(?<![\d.:/-])(?=[\d. \u2013-]*(?:[:h]|\.[03]0|[ap]\.?m|uhr|bis)){_OF_DAY}"
    rf" ?(?:[-\u2013]|to|bis|[aà]) ?{_OF_DAY}(?![\w:]|[./-]\d)"
)


def clock_span(label: str) -> float | None:
    """The hours from one time of day to the next."""
    if not (found := CLOCK_SPAN.search(label)):
        return None
    start, end = (
        (int(hour) % 12 + 12 * (half in "pP") if half else int(hour)) + int(minute or 0) / 60
        for hour, minute, half in (found.groups()[:3], found.groups()[3:])
    )
    return (end - start) % 24 or 24


def lengths_in(label: str, prose: bool = False) -> set[str]:
    """The units of length in a header. In prose, "3 m aisles" and "Hall M" name none."""
    label = re.sub(r"\w+ ?/ ?(?:s|min|h)\b", "", label)
    words = plain(re.sub(r"[(\[:]|[-/,] ?(?=(?:mm|cm|ft|feet)$)", " in ", label) if prose else label)
    lead = r"\b(?:in|en|em|w|i|units?|einheit|are) " if prose else r"(?:\b|(?<=\b[xy]))"
    found = {unit for unit, length in LENGTHS.items() if re.search(rf"{lead}(?:{length.spelling})\b", words)}
    if re.search(r'(?i)[(\[](?:in\.?|")[)\]]', label) or (not prose and re.search(r"(?:^| )in$", words)):
        found.add("in")
    return found | {"ft"} if re.search(r"[(\[]'[)\]]", label) else found


def length_of(suffix: str) -> str | None:
    """The unit that is written after a number."""
    spelt = (unit for unit, length in LENGTHS.items() if re.fullmatch(length.spelling, plain(suffix)))
    return {"'": "ft", '"': "in", "in": "in"}.get(suffix) or next(spelt, None)


def periods_in(label: str, prose: bool = False) -> set[Period]:
    """The periods in a header such as "Loads/day", "Fahrten je 8 h", "Annual demand" or "trips_week"."""
    words = _marked_words(label)
    words = re.sub(r"\b(?:period|time unit|time base|zeiteinheit|zeitraum) (?=\w+$)", "per ", words)
    found: set[Period] = set()
    firm: set[Period] = set()  # "per hour" goes before the "over a week" beside it
    for match in _PER_PERIOD.finditer(words):
        name = match.lastgroup or ""
        # A single letter is a unit only after a slash or "per": "from a to d" has none.
        has_per = bool(re.search(rf"\b{PER} ", match[0]))
        loose = len(match[name]) < 3 and not match["times"] and not has_per
        # "In all shifts" and "each of the days" name no unit.
        loose = loose or (
            not match["times"] and match[name] in ("shifts", "days", "weeks", "years", "schichten")
        )
        loose = loose or (name == "period" and not has_per)
        if not loose and not _NO_COUNT.fullmatch(match["before"] or ""):
            times = float((match["times"] or "1").replace(" dot ", ".")) or 1
            (firm if has_per else found).add(Period(name, times))
    if not (found := firm or found):
        found = {
            Period(name) for name, spelling in _ADJECTIVES.items() if re.search(rf"\b(?:{spelling})\b", words)
        }
    if not found and not _AVERAGED.search(words):
        found = _counted_over(label, words, prose)
    if not found and not prose and (bare := _BARE_PERIOD.search(words)):
        name = bare.lastgroup or ""
        count = re.search(rf"\b{_TIMES} (?:(?:working|work|net) )?$", words[: bare.start(name)])
        found = {Period(name, float(count[1].replace(" dot ", ".")) or 1 if count else 1)}
    return found


def _marked_words(label: str) -> str:
    """As `plain` leaves them, but with a word for a slash and for a decimal mark."""
    marked = re.sub(r"(?<=\d)[.,](?=\d)", " dot ", re.sub(r"\bp/(?=\w)|/", " per ", label))
    return plain(re.sub(r"\b(h|d|min|s)(?:\^?-1|⁻¹)", r" per \1", marked))


def _counted_over(label: str, words: str, prose: bool) -> set[Period]:
    is_count = re.search(rf"\b{OBSERVED}\b", words) or (not prose and CARRIERS.search(words))
    hours = clock_span(label) if is_count else None
    words = _marked_words(CLOCK_SPAN.sub(" ", label)) if hours else words
    for word, number in _COUNT_WORDS.items():
        words = re.sub(rf"\b{word}\b", number, words)
    for pattern in _COUNTED_OVER:
        for match in pattern.finditer(words):
            name, times = match.lastgroup or "", float(match["times"].replace(" dot ", "."))
            if times and (len(match[name]) > 2 or match[name] in ("h", "hr")):
                return {Period(name, times)}
    return {Period("hour", hours)} if hours else set()


def time_unit_in(label: str) -> str | None:
    """The unit of a length of time, as in "Interval (min)", "Hours observed" or "0.25 minute"."""
    words = re.sub(r"beobachtungs|zahl|mess", "", plain(label)).split()
    for word in reversed(words):
        is_clear = len(word) > 2 or word in ("h", "hr") or (word in ("s", "d") and word == words[-1])
        if is_clear and (found := re.fullmatch(_ANY_PERIOD, word)) and found.lastgroup != "period":
            return found.lastgroup
    return None


def is_count(suffix: str) -> bool:
    """Whether what follows a number only says what is counted, as in "3 loads"."""
    return bool(CARRIERS.fullmatch(plain(suffix)) or PIECES.fullmatch(plain(suffix)))


def names_unknown_period(header: str) -> bool:
    """As "loads per cycle" does, and "Flow/volume" does not."""
    found = re.search(rf" {PER} (\w+)$", plain(header.replace("/", " per ")))
    return found is not None and not FLOW.search(found[1]) and not AMOUNT.search(found[1])
