"""Reads routings, with their rates from their own table or from a table of products."""

from collections import Counter
from collections.abc import Callable
from math import isclose

from tandem_solver.errors import did_you_mean
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.station_names import Directory, product_key
from tandem_solver.readers.cells.vocabulary import Role
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.flows.amounts import Amounts, unused_columns
from tandem_solver.readers.flows.listings import Kind, Listing
from tandem_solver.readers.flows.steps import Draft, drafts_by_row, drafts_by_step
from tandem_solver.readers.flows.traffic import Traffic, Way, check_flow_count
from tandem_solver.readers.tables.cutting import Row
from tandem_solver.schema.limits import MAX_TEXT
from tandem_solver.wording import counted


class _Source:
    """The table that holds a routing's rate or load size: its own, or one that is joined by product."""

    def __init__(self, listing: Listing, context: Context, drafts: list[Draft] | None = None) -> None:
        self.table, self._report = listing.table, context.report
        self.amounts = Amounts(listing.table, context, listing.rate, listing.per_load)
        self.rows: dict[str, list[Row]] | None = None
        self.names: dict[str, str] = {}
        if drafts is not None:
            keys = {product_key(draft.product) for draft in drafts}
            column = max(
                self.table.having(Role.PRODUCT, Role.NAME),
                key=lambda c: len(keys & {product_key(text(cell)) for cell in self.table.values(c)}),
            )
            self.rows = {}
            for row in self.table.rows:
                self.rows.setdefault(key := product_key(name := text(row.cells[column])), []).append(row)
                self.names[key] = name

    def rows_of(self, draft: Draft) -> list[Row]:
        return draft.rows if self.rows is None else self.rows.get(product_key(draft.product), [])

    def one(self, draft: Draft, read: Callable[[Row], float | None], column: int | None) -> float | None:
        """The product's figure, which may stand in one of its rows or, alike, in all."""
        given = [(row, value) for row in self.rows_of(draft) if (value := read(row)) is not None]
        for row, value in given[1:]:
            if self.rows is not None or not isclose(value, given[0][1]):
                self._report.refuse(
                    self.table.place(row.number, column or 0),
                    f"{quoted(draft.product)} already has a figure in row {given[0][0].number + 1}. Give a "
                    "product one, or list its moves as flows.",
                )
                break
        return given[0][1] if given else None


def read_routings(
    listing: Listing, volumes: list[Listing], directory: Directory, context: Context
) -> tuple[Traffic, list[Listing]]:
    """The routings, and the tables of products that they drew on."""
    table, report = listing.table, context.report
    by_step = listing.kind is Kind.STEPS
    drafts, used = drafts_by_step(listing, report) if by_step else drafts_by_row(listing, directory, report)
    check_flow_count(sum(len(draft.steps) - 1 for draft in drafts), table.name)
    rated = _rated(listing, volumes, context)
    sized = next((found for found in (listing, rated, *volumes) if found.per_load is not None), rated)
    rates = _Source(rated, context, None if rated is listing else drafts)
    sizes = rates if sized is rated else _Source(sized, context, None if sized is listing else drafts)
    divides = sized.per_load is not None and not rates.amounts.counts_loads
    names = directory.naming_of(name for draft in drafts for name, _, _ in draft.steps)
    traffic = Traffic(table.name)
    for draft in drafts:
        stations = []
        for name, row, column in draft.steps:
            if (station := names.find(name)) is None:
                names.refuse(name, table.place(row, column), report)
            else:
                stations.append(station)
        rate = _rate(draft, rates, listing, context)
        size = sizes.one(draft, sizes.amounts.per_load, sized.per_load) if divides else 1.0
        if size is None:
            message = f"{quoted(draft.product)} has no units per load, so each unit is one load."
            report.warn("pieces_as_loads", sized.table.name, message)
        product = "".join(filter(str.isprintable, draft.product))[:MAX_TEXT]
        traffic.ways.append(Way(product or None, rate, size or 1.0, stations))
    form = "one row a step" if by_step else "one row a product"
    joined = "" if rated is listing else f" of {rated.table.name}"
    summary = (
        f"{counted(len(drafts), 'routing')}, {form}, with "
        f"{rates.amounts.describe(sizes.amounts if divides else None)}"
    )
    unused = unused_columns(
        table, [*listing.stations, *used, listing.rate, listing.per_load if divides else None]
    )
    report.note(table.name, f"{summary}{joined}.{unused}")
    _warn(drafts, rates, listing, context)
    return traffic, [rated, sized] if divides else [rated]


def _rated(listing: Listing, volumes: list[Listing], context: Context) -> Listing:
    """A rate in a table of products goes before an unnamed column or a base quantity beside the steps."""
    others = [found for found in volumes if found.rate is not None]
    if not others or listing.rate_strength >= max(found.rate_strength for found in others):
        return listing
    if len(others) > 1:
        detail = f"This and {others[0].table.name} both give the products' rates. Keep one."
        context.report.refuse(others[1].table.name, detail)
    return others[0]


def _rate(draft: Draft, source: _Source, listing: Listing, context: Context) -> float:
    column, rows = source.amounts.rate_column or 0, source.rows_of(draft)
    if not rows:
        context.report.refuse(
            listing.table.place(draft.rows[0].number, 0),
            f"{quoted(draft.product)} has no rate in {source.table.name}.",
            lambda: (
                did_you_mean(draft.product[:80], source.names.values())
                or " Add it there, with 0 if it is not made."
            ),
        )
    elif all(row.cells[column] == "" for row in rows):
        message = f"{quoted(draft.product)} has no rate, so it is read as 0."
        context.report.warn("blank_rate", source.table.place(rows[0].number, column), message)
    return source.one(draft, source.amounts.rate, column) or 0.0


def _warn(drafts: list[Draft], rates: _Source, listing: Listing, context: Context) -> None:
    report, place = context.report, listing.table.name
    if listing.kind is Kind.ROUTINGS:
        rates.amounts.check_totals()
    if short := [quoted(draft.product) for draft in drafts if len(draft.steps) == 1]:
        report.warn("single_step", place, f"Nothing moves in a routing of one step: {listed(short)}.")
    routed = Counter(product_key(draft.product) for draft in drafts)
    if unrouted := [quoted(name) for key, name in rates.names.items() if key not in routed]:
        report.warn("no_routing", rates.table.name, f"Left out for want of a routing: {listed(unrouted)}.")
    several = dict.fromkeys(
        quoted(d.product) for d in drafts if d.product and routed[product_key(d.product)] > 1
    )
    if several and rates.rows is not None:
        report.refuse(place, f"Several routings share one rate: {listed(several)}. Give each its own rate.")
    elif several:
        report.warn(
            "several_routings", place, f"Each routing of {listed(several)} is counted at its full rate."
        )
