"""Tables in a web page, which is what the "Excel export" of many business systems really is."""

from html.parser import HTMLParser

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import Cell, Sheet, tidy
from tandem_solver.readers.limits import MAX_CELLS, MAX_ROWS

_BLOCKS = {"p", "div", "caption", "table", "h1", "h2", "h3", "h4"}


def html_sheet(name: str, text: str) -> Sheet:
    page = _Page(name)
    try:
        page.feed(text)
        page.close()
    except AssertionError:  # how the parser refuses a malformed declaration
        raise InputError(Problem(name, "The web page is damaged. Export it again, or as CSV.")) from None
    page.end_cell()
    return Sheet(name, None, page.rows)


class _Page(HTMLParser):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.rows: list[list[Cell]] = []
        self._name = name
        self._words: list[str] = []
        self._span: tuple[int, int] | None = None  # of the open cell
        self._merged: dict[int, tuple[int, str]] = {}  # by column: the last row that it covers, and its text
        self._cells = 0

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        if tag in ("tr", "td", "th") or (tag in _BLOCKS and not self._span):
            self.end_cell()
        if tag == "tr" or (tag in ("td", "th") and not self.rows):
            self.rows.append([])
        if tag in ("td", "th"):
            down, across = (dict(attrs).get(key) or "" for key in ("rowspan", "colspan"))
            self._span = _count(down), _count(across)
        elif tag == "br":
            self._words.append(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("tr", "td", "th", "table"):
            self.end_cell()
        if tag == "table":
            self.rows.append([])
            self._merged.clear()
        elif tag in ("style", "script", "title"):
            self._words.clear()

    def handle_data(self, data: str) -> None:
        self._words.append(data)

    def end_cell(self) -> None:
        content, span = tidy("".join(self._words)), self._span
        self._words, self._span = [], None
        if span:
            row, cells = len(self.rows) - 1, self.rows[-1]
            before = len(cells)
            while (above := self._merged.get(len(cells))) and above[0] >= row:
                cells.append(above[1])
            for shown in [content] + [""] * (span[1] - 1):
                self._merged[len(cells)] = row + span[0] - 1, shown if any(map(str.isalpha, shown)) else ""
                cells.append(shown)
            self._cells += len(cells) - before
        elif content:
            self.rows.append([content])
        if self._cells > MAX_CELLS or len(self.rows) > MAX_ROWS:
            detail = f"The file is too large. The limits are {MAX_ROWS:,} rows and {MAX_CELLS:,} cells."
            raise InputError(Problem(self._name, detail))


def _count(attribute: str) -> int:
    return max(int(attribute), 1) if attribute.isdecimal() and len(attribute) < 5 else 1
