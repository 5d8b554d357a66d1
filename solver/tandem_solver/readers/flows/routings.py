"""Reads routings, with their rates from their own table or from a table of products."""

from collections import Counter
from collections.abc import Callable
from math import isclose

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import printable_name, quoted, text
from tandem_solver.readers.cells.station_names import Directory, product_key
from tandem_solver.readers.cells.units import periods_in
from tandem_solver.readers.cells.vocabulary import DEMAND, LOADS, has, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.flows.amounts import Amounts, in_period, unused_columns
from tandem_solver.readers.flows.listings import Kind, Listing
from tandem_solver.readers.flows.load_sizes import LoadSizes
from tandem_solver.readers.flows.steps import Draft, drafts_by_row, drafts_by_step
from tandem_solver.readers.flows.traffic import Traffic, Way, check_flow_count
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.schema.limits import MAX_TEXT
from tandem_solver.wording import counted

_MACHINE = has(r"std standard machine output speed line nominal \w*leistung maschinen\w* cadence cadencia")


class _Source:
    """The table that holds a routing's rate or load size: its own, or one that is joined by product."""

    def __init__(self, listing: Listing, context: Context, drafts: list[Draft] | None = None) -> None:
        self.table, self._report = listing.table, context.report
        self.void: set[str] = set()  # the products whose rows are left out for their status
        self.rows: dict[str, list[Row]] | None = None
        self.names: dict[str, str] = {}
        if drafts is not None:
            keys = {product_key(draft.product) for draft in drafts}
            if not (named := list(self.table.having(Role.PRODUCT, Role.NAME))):
                why = "This table has figures for the routings, but no column names the product."
                raise InputError(
                    Problem(self.table.name, f'{why} Name that column with --column "HEADER=product".')
                )
            column = max(
                named,
                key=lambda c: len(keys & {product_key(text(cell)) for cell in self.table.whole.values(c)}),
            )
            self.table.use(column, "product")
            self.void = {product_key(text(row.cells[column])) for row in listing.void_rows}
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
                    f"{quoted(draft.product)} already has a figure in row {given[0][0].number + 1}. "
                    "Give each product only one figure, or list its moves as flows.",
                )
                break
        return given[0][1] if given else None


def read_routings(
    listing: Listing, rated: Listing, volumes: list[Listing], directory: Directory, context: Context
) -> tuple[Traffic, list[Table]]:
    """The routings at the rates of `rated`, and the tables of products that they drew on."""
    table, report = listing.table, context.report
    by_step = listing.kind is Kind.STEPS
    drafts = drafts_by_step(listing, report) if by_step else drafts_by_row(listing, directory, report)
    check_flow_count(sum(len(draft.steps) - 1 for draft in drafts), table.name)
    sized = next((found for found in (listing, rated, *volumes) if found.sizes), rated)
    rates = _Source(rated, context, None if rated is listing else drafts)
    sizing = rates if sized is rated else _Source(sized, context, None if sized is listing else drafts)
    amounts = Amounts(rated, context)
    sizes = LoadSizes(sized.table, sized.sizes, context, amounts.header, is_flow=False)
    names = directory.naming_of(name for draft in drafts for name, _, _ in draft.steps)
    traffic = Traffic(table.name, listing.period)
    for draft in drafts:
        if not rates.rows_of(draft) and _is_not_made(draft, rates, rated):
            continue
        stations = []
        for name, row, column in draft.steps:
            if (station := names.find(name)) is None:
                names.refuse(name, table.place(row, column), report)
            else:
                stations.append(station)
        rate = _rate(draft, rates, amounts, listing, context)
        size = (sizing.one(draft, sizes.read, sizes.column) or sizes.fallback()) if sizes.divides else 1.0
        if size is None:
            message = f"{quoted(draft.product)} has no units per load, so each unit is one load."
            report.warn("pieces_as_loads", sized.table.name, message)
        product = printable_name(draft.product)[:MAX_TEXT]
        traffic.ways.append(Way(product or None, rate, size or 1.0, stations))
    form = "one row a step" if by_step else "one row a product"
    joined = "" if rated is listing else f" of {rated.table.name}"
    summary = (
        f"{counted(len(traffic.ways), 'routing')}, {form}, with {amounts.description}{sizes.description}"
    )
    report.note(table.name, f"{in_period(listing)}{summary}{joined}.{unused_columns(table)}")
    if listing.kind is Kind.ROUTINGS:
        amounts.check_totals()
    _warn(drafts, rates, listing, context)
    return traffic, [found.table.whole for found in ([rated, sized] if sizes.divides else [rated])]


def _is_not_made(draft: Draft, rates: _Source, rated: Listing) -> bool:
    """A product without a row of its own is no slip if its row is void, or stands in another period."""
    key, whole = product_key(draft.product), rated.table.whole
    if key in rates.void or whole is rated.table:
        return key in rates.void
    column = next(c for c in range(len(whole.header)) if whole.use_of(c) == "product")
    return any(product_key(text(cell)) == key for cell in whole.values(column))


def rate_source(listing: Listing, volumes: list[Listing], context: Context) -> Listing:
    """A rate in a table of products goes before an unnamed column, or a machine's output beside the steps."""
    others = [found for found in volumes if found.rate is not None]
    if not others:
        return listing
    strongest = max(found.rate_strength for found in others)
    if listing.rate_strength >= strongest and not _is_machine_rate(listing, others[0]):
        return listing
    if len(others) > 1:
        detail = f"This table and {others[0].table.name} both give the products' rates. Keep one."
        context.report.refuse(others[1].table.name, detail)
    return others[0]


def _is_machine_rate(listing: Listing, products: Listing) -> bool:
    """Beside a step, a rate says how fast the machine works, unless its header speaks of loads or demand."""
    table, column = listing.table, listing.rate or 0
    words = plain(table.header[column])
    if column in table.declared or LOADS.search(words) or DEMAND.search(words):
        return False
    rates = set(table.values(column)) - {""}
    count = len({cell for c in table.having(Role.PRODUCT)[:1] for cell in table.values(c)} - {""})
    is_products_own = 1 < len(rates) <= count and not _MACHINE.search(words)
    if listing.kind is not Kind.STEPS:
        return bool(_MACHINE.search(words))
    return not is_products_own or periods_in(products.table.header[products.rate or 0]) == periods_in(
        table.header[column]
    )


def _rate(draft: Draft, source: _Source, amounts: Amounts, listing: Listing, context: Context) -> float:
    column, rows = amounts.column, source.rows_of(draft)
    if not rows:
        context.report.refuse(
            listing.table.place(draft.rows[0].number, 0),
            f"{quoted(draft.product)} has no rate in {source.table.name}.",
            lambda: (
                did_you_mean(draft.product[:80], source.names.values())
                or " Add it there, with 0 if it is not made."
            ),
        )
    elif all(map(amounts.is_blank, rows)) and listing.period is None:
        message = f"{quoted(draft.product)} has no rate, so it is read as 0."
        context.report.warn("blank_rate", source.table.place(rows[0].number, column), message)
    return source.one(draft, amounts.rate, column) or 0.0


def _warn(drafts: list[Draft], rates: _Source, listing: Listing, context: Context) -> None:
    report, place = context.report, listing.table.name
    if short := [quoted(draft.product) for draft in drafts if len(draft.steps) == 1]:
        report.warn("single_step", place, f"Nothing moves in a routing of one step: {listed(short)}.")
    routed = Counter(product_key(draft.product) for draft in drafts)
    if unrouted := [quoted(name) for key, name in rates.names.items() if key not in routed]:
        report.warn(
            "no_routing",
            rates.table.name,
            f"These products have no routing, and are left out: {listed(unrouted)}.",
        )
    several = dict.fromkeys(
        quoted(d.product) for d in drafts if d.product and routed[product_key(d.product)] > 1
    )
    if several and rates.rows is not None:
        report.refuse(place, f"Several routings share one rate: {listed(several)}. Give each its own rate.")
    elif several:
        report.warn(
            "several_routings", place, f"Each routing of {listed(several)} is counted at its full rate."
        )
