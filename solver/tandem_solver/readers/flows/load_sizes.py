"""Works out how many of the things that a rate counts make one load.

Sizes form a chain: parts go into a bin, and bins onto a trip. Each comes from a column or from a label.
"""

import re
from math import prod
from typing import NamedTuple

from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.numbers import is_nothing
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.units import is_count
from tandem_solver.readers.cells.vocabulary import AMOUNT, CARRIERS, LOADS, PER, PIECES, TRIPS, has, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.stated import Statement
from tandem_solver.schema.limits import MAX_RATE

_ANY_LOAD = has(r"(?:unit_)?loads? ladung\w* lade(?:einheit|trager)\w* le charges? cargas? carich?[io] hu ul")
_ANY_UNIT = has(r"units? qty quantity capacity menge anzahl einheiten unites? unidades")
_MEND = "If that is wrong, add a column or a label 'Units per load', or name one with --column."


class _Size(NamedTuple):
    label: str
    column: int | None
    statement: Statement | None
    is_sure: bool  # not a lot, and not from a sentence

    @property
    def nouns(self) -> tuple[str | None, str | None]:
        """What is held, and what holds it. None stands for pieces, and for a load."""
        words = plain(self.label.replace("/", " per "))
        if len(sides := re.split(rf"(?:^| )(?:{PER}|a) ", words, maxsplit=1)) == 2:
            return _carrier(sides[0]), _carrier(sides[1])
        holder, held, *_ = [*(found[0] for found in CARRIERS.finditer(words)), None, None]
        return held, holder


def _carrier(words: str) -> str | None:
    """In "pallet moves" the last word says what is counted, and in "trips of pallets" the trip does."""
    found = TRIPS.search(words) or CARRIERS.search(words)
    return found[0] if found else None


def _same(one: str | None, other: str | None) -> bool:
    """Singular or plural."""
    if one is None or other is None:
        return False
    shorter, longer = sorted([one, other], key=len)
    return longer.startswith(shorter[: max(len(shorter) - 1, 3)]) and len(longer) - len(shorter) <= 2


class LoadSizes:
    """`counted` heads the rates. With `is_flow` they count loads, unless it says otherwise."""

    def __init__(
        self, table: Table, columns: list[int], context: Context, counted: str, is_flow: bool
    ) -> None:
        self._table, self._context, self._counted = table, context, quoted(counted)
        words = plain(re.sub(rf"(?i)(?:/| {PER} ).*", "", counted) if table.kind != "chart" else counted)
        self._counts_pieces = bool(PIECES.search(words)) and not LOADS.search(words)
        self._noun = None if PIECES.search(words) else _carrier(words)
        self._counts_loads = self._noun is not None and bool(LOADS.search(words))
        is_vague = self._noun is None and not self._counts_pieces and not AMOUNT.search(words)
        sizes = [_Size(table.header[c], c, None, table.roles[c] is Role.PER_LOAD) for c in columns]
        sizes += [
            _Size(stated.label, None, stated, not stated.in_prose) for stated in context.stated.load_sizes
        ]
        # A bare "rate" is only divided by what surely is the size of a load.
        doubtful = [s for s in sizes if is_vague and not s.is_sure and (is_flow or s.statement)]
        self._chain = self._chained([size for size in sizes if size not in doubtful])
        self._spare = [size for size in sizes if size not in self._chain]
        self._figures = Figures(table, context)
        self._account(is_vague and is_flow, doubtful)

    def _chained(self, sizes: list[_Size]) -> list[_Size]:
        chain = [size for size in sizes if size.column in self._table.declared]
        noun, is_load = self._noun, self._counts_loads
        if chain:
            return chain
        while not (noun and TRIPS.fullmatch(noun)):
            free = [size for size in sizes if size not in chain and not _same(size.nouns[1], noun)]
            fits = [size for size in free if _holds(size, noun)]
            if not is_load:
                fits += [size for size in free if size.nouns[0] is None]
            if noun is None and not self._counts_pieces:
                fits += free
            if not fits:
                break
            chain.append(fits[0])
            noun, is_load = fits[0].nouns[1] or "load", True
        return chain

    def _account(self, is_customary: bool, doubtful: list[_Size]) -> None:
        table, warn = self._table, self._context.report.warn
        for size in self._chain:
            table.use(size.column, "units_per_load")
            if size.statement:
                size.statement.used = True
            if self._fills_trips(size):
                message = (
                    f"{self._counted} is divided by {quoted(size.label)}. This assumes the full number "
                    "per trip, all of one flow. If trips are only partly full, more vehicles are needed."
                )
                warn("full_trips", table.name, message)
            if size.column in table.declared or (size.is_sure and not is_customary):
                continue
            mend = (
                "" if size.column is None else f" If that is wrong, pass {table.ask(size.column, 'ignore')}."
            )
            if is_customary:
                message = f"{self._counted} is divided by {quoted(size.label)}, as if it counted pieces."
                warn(
                    "units_or_loads",
                    table.name,
                    message + (mend or " If it counts loads, call it 'Loads/h'."),
                )
            else:
                warn("lot_as_load", table.name, f"Each {quoted(size.label)} is moved as one load.{mend}")
        for size in [] if self._chain else doubtful:
            mend = (
                "call it 'Units/h'"
                if size.column is None
                else f"pass {table.ask(size.column, 'units_per_load')}"
            )
            warn(
                "units_or_loads",
                table.name,
                f"{self._counted} is not divided by {quoted(size.label)}. If it should be, {mend}.",
            )
        for size in filter(self._cannot_matter, self._spare):
            if size not in doubtful and self._may_count_loads_aboard(size):
                message = (
                    f"{quoted(size.label)} is not used: a vehicle carries one load at a time. "
                    "If your vehicle carries several loads on each trip, rename it to 'Loads per trip'."
                )
                warn("one_load_a_trip", table.name, message)
            table.use(size.column, "ignore")
            if size.statement:
                size.statement.used = True
        if self._counts_pieces and not self._chain:
            warn(
                "pieces_as_loads", table.name, f"Each unit of {self._counted} is counted as one load. {_MEND}"
            )

    def _fills_trips(self, size: _Size) -> bool:
        """A bin is filled before it leaves, but a vehicle seldom waits until it is full."""
        holder = size.nouns[1]
        if size.statement:
            is_several = size.statement.value != 1
        else:
            is_several = any(text(cell) not in ("", "1") for cell in self._table.values(size.column or 0))
        return is_several and bool(holder and TRIPS.fullmatch(holder))

    def _may_count_loads_aboard(self, size: _Size) -> bool:
        """As "Vehicle capacity, 2" may, unless the rates already count trips."""
        last = self._chain[-1].nouns[1] if self._chain else self._noun
        counts_trips = last is not None and TRIPS.fullmatch(last)
        return self._fills_trips(size) and not counts_trips and not PIECES.search(plain(size.label))

    def _cannot_matter(self, size: _Size) -> bool:
        """As the pieces on a pallet do not, where pallets are counted."""
        held, holder = size.nouns
        if self._chain:
            return held is None and (not size.is_sure or size.statement is not None)
        if self._noun is None or _same(holder, self._noun) or TRIPS.fullmatch(self._noun):
            return self._noun is not None
        may_be_carriers = _ANY_UNIT.search(plain(size.label)) and not _ANY_LOAD.fullmatch(self._noun)
        return held is None and not (size.is_sure and may_be_carriers)

    @property
    def divides(self) -> bool:
        return bool(self._chain)

    @property
    def column(self) -> int | None:
        return next((size.column for size in self._chain if size.column is not None), None)

    @property
    def description(self) -> str:
        labels = [
            quoted(size.label) + (f" of {size.statement.value:g}" if size.statement else "")
            for size in self._chain
        ]
        return f", divided by {' and '.join(labels)}" if labels else ""

    def read(self, row: Row) -> float | None:
        """None where the row leaves a size blank."""
        product = 1.0
        for size in self._chain:
            if (value := self._value(size, row)) is None:
                return None
            product *= value
        return product

    def fallback(self) -> float | None:
        """For a row whose columns are blank: the labels' sizes."""
        stated = self._chained(
            [size for size in self._chain + self._spare if size.statement and size.is_sure]
        )
        return prod(size.statement.value for size in stated if size.statement) if stated else None

    def _value(self, size: _Size, row: Row) -> float | None:
        if size.column is None:
            return size.statement.value if size.statement else None
        if is_nothing(cell := row.cells[size.column]):
            return None
        if (found := self._figures.read(row, size.column)) is None:
            return 1.0
        if not 1e-6 <= found[0] <= MAX_RATE or (found[1] and not is_count(found[1])):
            self._figures.refuse(
                row, size.column, f"The units in a load must be a number above 0; got {quoted(cell)}."
            )
            return 1.0
        return found[0]


def _holds(size: _Size, noun: str | None) -> bool:
    """Whether the size counts this carrier, by its name or as "loads per trip"."""
    held, holder = size.nouns
    is_trip = bool(holder and TRIPS.fullmatch(holder))
    return _same(held, noun) or bool(noun and held and is_trip and _ANY_LOAD.fullmatch(held))
