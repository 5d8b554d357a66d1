"""Many logs have a row for each event of an order. This leaves one row for each load."""

import re
from collections import Counter
from collections.abc import Iterator
from functools import lru_cache
from operator import itemgetter

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.qualifiers import VOID, qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.station_names import loosely, product_key
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.findings import Report
from tandem_solver.readers.flows.rate_columns import counts_rows
from tandem_solver.readers.logs.events import BEGUN, DONE, EVENT, ORDER_ID, TRANSPORT_ID
from tandem_solver.readers.logs.stamps import in_order_of_time
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.wording import counted

Order = list[Row]  # its rows between one pair of stations, in the order of time

_MOST_EVENTS = 30  # distinct cells in a column
_MOST_TRIED = 8  # columns, as those of ids and as those of events
_MOST_ROWS = 10  # that an id has on average
_LEAST_DIGITS = 4  # of an id, under a header that could also head a count
_SAMPLE_ROWS = 1_000
_MOST = 0.8  # a share that leaves room for orders that failed, or that the ends of the log cut


def order_columns(table: Table) -> list[int]:
    """The columns whose headers name the id of an order, the surest first."""
    if declared := [column for column, role in table.declared.items() if role == "order"]:
        return declared[:1]
    named = [(column, plain(table.header[column])) for column in _free_columns(table)]
    return [c for words in (TRANSPORT_ID, ORDER_ID) for c, title in named if words.fullmatch(title)]


def _free_columns(table: Table) -> list[int]:
    return [c for c in range(len(table.header)) if not table.use_of(c) and c not in table.declared]


def merge_events(table: Table, ends: list[int], times: list[int], report: Report) -> bool:
    """Whether the table has several rows for an order, which are then merged."""
    named, events = order_columns(table), _event_columns(table, times)
    unique = [column for column in named if len(set(table.values(column))) == len(table.rows)]
    repeated = [column for column in named if column not in unique]
    if (not events and not repeated) or any(_names_transports(table, column) for column in unique[:1]):
        return False
    is_overruled = any(
        role == "ignore" and (TRANSPORT_ID.fullmatch(title) or ORDER_ID.fullmatch(title))
        for role, title in ((role, plain(table.header[c])) for c, role in table.declared.items())
    )
    if is_overruled:
        return False
    rows = [table.rows[index] for index in in_order_of_time(table, times)]
    if found := next(_ids_and_events(table, rows, ends, repeated, events, times), None):
        _merge(table, _orders(rows, found[0], ends), *found, report)
        return True
    if not repeated or len(orders := _orders(rows, repeated[0], ends)) == len(rows):
        return False
    if _names_transports(table, repeated[0]) and (times or repeated[0] in table.declared):
        _merge(table, orders, repeated[0], None, report)
        return True
    if times:
        message = (
            f"{counted(len(rows) - len(orders), 'row')} repeat an order of column {table.label(repeated[0])} "
            "between the same stations. Each row counts as a load. "
            f"To count each order once, pass {table.ask(repeated[0], 'order')}."
        )
        report.warn("repeated_orders", table.name, message)
    return False


def is_id(table: Table, column: int) -> bool:
    """A header such as "Transport" may also stand over a count, or over the means of transport."""
    cells = table.values(column)
    has_digits = re.search(r"\d", "".join(map(text, cells[:_MOST_ROWS])))
    is_varied = has_digits and len(set(cells)) > len(cells) / _MOST_ROWS
    is_count = table.roles[column] is Role.RATE and not ORDER_ID.fullmatch(plain(table.header[column]))
    is_count = is_count and all(looks_numeric(cell) and len(text(cell)) < _LEAST_DIGITS for cell in cells)
    return column in table.declared or bool(is_varied and (not is_count or counts_rows(table, column)))


def _names_transports(table: Table, column: int) -> bool:
    is_named = column in table.declared or TRANSPORT_ID.fullmatch(plain(table.header[column]))
    return bool(is_named) and is_id(table, column)


def _event_columns(table: Table, times: list[int]) -> list[int]:
    """The columns with a few distinct words, or with a few codes under a header that says what they are."""
    sample = table.rows[:_SAMPLE_ROWS] + table.rows[-_SAMPLE_ROWS:]
    found = []
    for column in [c for c, role in table.declared.items() if role == "status"] + _free_columns(table):
        cells, title = {row.cells[column] for row in sample}, table.header[column]
        # Vehicles and items are told apart by a number, and events by a word.
        words = {re.sub(r"[\d\W]", "", text(cell)) for cell in cells} - {""}
        may_be = table.roles[column] in (None, Role.SEQUENCE, Role.NAME) and not qualifier_of(title)
        is_few = 1 < len(cells) <= _MOST_EVENTS and column not in times
        if is_few and (_names_events(title) or (may_be and len(words) > 1)):
            found.append(column)
    return sorted(found, key=lambda column: not _names_events(table.header[column]))[:_MOST_TRIED]


def _names_events(header: str) -> bool:
    return qualifier_of(header) == "status" or bool(EVENT.search(plain(header)))


def _ids_and_events(
    table: Table, rows: list[Row], ends: list[int], named: list[int], events: list[int], times: list[int]
) -> Iterator[tuple[int | None, int]]:
    """The pairs of columns that fit, the surest first. Without ids, the words of the events must be plain."""
    others = [
        column
        for column in _free_columns(table)
        if column not in (*named, *times) and qualifier_of(table.header[column]) is None
    ]
    for key in [*named, *(others if events else [])][:_MOST_TRIED]:
        ids = {row.cells[key] for row in rows[:_SAMPLE_ROWS]}
        sample = _orders([row for row in rows if row.cells[key] in ids][: 20 * _SAMPLE_ROWS], key, ends)
        for event in events:
            if event != key and _are_events(sample, table, event, key in named):
                yield key, event
    for event in events:
        counts = Counter(table.values(event))
        begun = max(
            (n for word, n in counts.items() if BEGUN.search(_word(word)) and not _is_done(word)), default=0
        )
        done = max((n for word, n in counts.items() if _is_done(word)), default=0)
        if times and min(begun, done) > _MOST * max(begun, done):
            yield None, event


def _are_events(orders: list[Order], table: Table, event: int, has_named_ids: bool) -> bool:
    """Most orders pass through several, and end in the same one. A status of each load does neither."""
    lives = [[cell for cell in _life(order, event) if not _is_void(cell)] for order in orders]
    lives = [life for life in lives if len(life) > (1 if has_named_ids else 0)]
    if 2 * len(changing := [life for life in lives if len(set(life)) > 1]) <= len(lives):
        return False
    last = _last_event(orders, event)
    endings = [life.count(last) for life in lives if last in life]
    loads = sum(_loads(order, event, last) for order in orders) if has_named_ids else len(endings)
    if loads < _MOST * sum(endings):
        return False
    words = {_word(cell) for life in changing for cell in life}
    if _names_events(table.header[event]) or any(BEGUN.search(word) or _is_done(word) for word in words):
        return True
    usual = Counter((life[0], life[-1]) for life in changing).most_common(1)[0][1]
    return usual >= max(_MOST * len(changing), 2)


def _orders(rows: list[Row], key: int | None, ends: list[int]) -> list[Order]:
    """A row without an id is an order of its own."""
    by_id: dict[object, Order] = {}
    for row in rows:
        name = None if key is None else _id(row.cells[key])
        by_id.setdefault(row.number if name in ("", "-") else name, []).append(row)
    pair = itemgetter(*ends)
    return [
        leg
        for order in by_id.values()
        for leg in ([order] if len({pair(cells) for _, cells in order}) == 1 else _legs(order, ends))
    ]


def _id(cell: Cell) -> str:
    """Alike for the spellings of an id. Most are plain, and a long log has no time for more."""
    return cell.casefold() if isinstance(cell, str) and cell.isascii() else loosely(text(cell))


def _legs(rows: list[Row], ends: list[int]) -> list[Order]:
    """The rows of each pair of stations. One with a blank station belongs to the leg before it."""
    pairs = [tuple(_station(row.cells[end]) for end in ends) for row in rows]
    if all(len(set(stations) - {""}) < 2 for stations in zip(*pairs, strict=True)):
        return [rows]
    legs: dict[tuple[str, ...], Order] = {}
    leg = next((pair for pair in pairs if all(pair)), pairs[0])
    for row, pair in zip(rows, pairs, strict=True):
        leg = pair if all(pair) else leg
        legs.setdefault(leg, []).append(row)
    return list(legs.values())


@lru_cache(maxsize=2**12)
def _station(cell: Cell) -> str:
    return "" if is_nothing(cell) else product_key(text(cell))


def _life(order: Order, event: int) -> list[Cell]:
    """The order's events. A row that is the exact copy of another is the same event."""
    return [cells[event] for cells in dict.fromkeys(tuple(row.cells) for row in order)]


def _last_event(orders: list[Order], event: int) -> Cell:
    """The one in which most orders end, or the most common that says that a load has arrived."""
    counts = Counter(row.cells[event] for order in orders for row in order)
    endings = Counter(order[-1].cells[event] for order in orders)
    return max(counts, key=lambda cell: (_is_done(cell), not _is_void(cell), endings[cell]))


def _loads(order: Order, event: int, last: Cell) -> int:
    """An id may be used for several loads. Then the last event is repeated, and so is another."""
    if [row.cells[event] for row in order].count(last) < 2:
        return 1
    counts = Counter(_life(order, event))
    return max(min(counts.pop(last, 0), max(counts.values(), default=len(order))), 1)


def _merge(table: Table, orders: list[Order], key: int | None, event: int | None, report: Report) -> None:
    outcomes = [c for c, title in enumerate(table.header) if c == event or qualifier_of(title) == "status"]
    last = "" if event is None else _last_event(orders[:: len(orders) // _SAMPLE_ROWS + 1], event)
    done = set() if event is None else set(filter(_is_done, set(table.values(event))))
    merged: list[Row] = []
    for order in orders:
        final = order[-1]
        if event is not None:
            if (loads := _loads(order, event, last)) > 1:
                merged += [_filled(row, order) for row in order if row.cells[event] == last][:loads]
                continue
            # An order that was delivered counts, also if it was deleted or archived afterwards.
            if final.cells[event] not in done:
                final = next((row for row in order if row.cells[event] in done), final)
        merged.append(first := _filled(order[0], order))
        for column in outcomes:
            first.cells[column] = final.cells[column]
    by_id = "" if key is None else f" of column {table.label(key)}"
    by_event = "" if event is None else f", one for each event in column {table.label(event)}"
    overrule = table.ask(next(column for column in (key, event) if column is not None), "ignore")
    kept = (
        "at the time of its first row" if len(merged) == len(orders) else f"or once for each {quoted(last)}"
    )
    message = (
        f"An order{by_id} has several rows{by_event}. Each order is counted once, {kept}: "
        f"{counted(len(table.rows), 'row')} give {counted(len(merged), 'move')}. "
        f"To count every row, pass {overrule}."
    )
    table.keep(sorted(merged, key=itemgetter(0)))
    table.use(key, "order")
    table.outcome = event
    report.warn("repeated_orders", table.name, message)


def _filled(row: Row, order: Order) -> Row:
    """The row, with its blanks filled from the order's other rows."""
    for column, cell in enumerate(row.cells) if "" in row.cells or "-" in row.cells else ():
        if is_nothing(cell):
            row.cells[column] = next(
                (o.cells[column] for o in order if not is_nothing(o.cells[column])), cell
            )
    return row


def _word(cell: Cell) -> str:
    return plain(text(cell))


@lru_cache(maxsize=2**8)
def _is_done(cell: Cell) -> bool:
    return bool(DONE.fullmatch(_word(cell))) and not _is_void(cell)


@lru_cache(maxsize=2**8)
def _is_void(cell: Cell) -> bool:
    return any(map(VOID.fullmatch, _word(cell).split()))
