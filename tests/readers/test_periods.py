"""Periods from columns and titles."""

import pytest

from tandem_solver.readers.reading import read
from tests.readers.tables import (
    FLOWS,
    INPUTS,
    RATES,
    ROUTINGS,
    STEPS,
    as_xlsx,
    by_period,
    chart,
    codes,
    in_a_cell,
    reading,
    refusal,
    stations,
    table,
)

DOUBLE = {pair: 2 * rate for pair, rate in RATES.items()}


def test_the_sample_has_two_years():
    assert by_period(read(*(INPUTS / "periods-in-a-column").iterdir())) == {"2027": RATES, "2028": RATES}


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Shift", ["Day", "Night"]),
        ("Period", ["day", "night"]),
        ("Scenario", ["Base", "Peak"]),
        ("Schicht", ["1", "2"]),
        ("Planjahr", ["2027", "2028"]),
        ("Année", ["2027", "2028"]),
        ("Turno", ["Mañana", "Tarde"]),
        ("Product mix", ["A", "B"]),
        ("Month", ["2027-01-01", "2027-02-01"]),
        ("FY", ["FY27", "FY28"]),
    ],
)
def test_a_column_gives_periods_in_every_kind_of_list(header, names):
    periods = list(zip(names, (1, 2), strict=True))
    routes = [row[:2] for row in in_a_cell(">")]
    for files in (
        [table(f"From,To,Loads/h,{header}", ((a, b, r * k, n) for a, b, r in FLOWS for n, k in periods))],
        [
            table(
                f"{header},Part,Route,Rate",
                ((n, p, ">".join(w), r * k) for n, k in periods for p, r, w in ROUTINGS),
            )
        ],
        [
            table(
                f"{header},Part,Op,Machine,Rate", ((n, *row, r * k) for n, k in periods for *row, r in STEPS)
            )
        ],
        [
            routes,
            table(f"Part,{header},Demand/h", ((p, n, r * k) for n, k in periods for p, r, _ in ROUTINGS)),
        ],
    ):
        found = reading(stations(), *files)
        assert (by_period(found), codes(found)) == ({names[0]: RATES, names[1]: DOUBLE}, [])


@pytest.mark.parametrize(
    ("header", "names"),
    [
        ("Loads/h 2027,Loads/h 2028", ["2027", "2028"]),
        ("2027,2028", ["2027", "2028"]),
        ("Fahrten/h Früh,Fahrten/h Spät", ["Früh", "Spät"]),
        ("Loads/h (day),Loads/h (night)", ["day", "night"]),
        ("Scenario A trips/h,Scenario B trips/h", ["Scenario A", "Scenario B"]),
    ],
)
def test_each_period_may_have_its_own_column(header, names):
    found = reading(stations(), table(f"From,To,{header}", ((a, b, r, 2 * r) for a, b, r in FLOWS)))
    assert by_period(found) == {names[0]: RATES, names[1]: DOUBLE}


def test_one_year_is_no_period_and_a_blank_is_every_period():
    assert (
        reading(stations(), table("From,To,Rate,Year", ((*row, 2027) for row in FLOWS))).instance.periods
        == []
    )
    rows = [*((*row, "") for row in FLOWS[1:]), (*FLOWS[0], "Day"), (*FLOWS[0][:2], 9, "Night")]
    found = reading(stations(), table("From,To,Rate,Shift", rows))
    assert (by_period(found), codes(found)) == (
        {"Day": RATES, "Night": RATES | {FLOWS[0][:2]: 9}},
        ["blank_period"],
    )


def test_a_product_may_be_made_in_one_year_only():
    demand = table("Part,Year,Demand/h", [*((p, 2027, r) for p, r, _ in ROUTINGS), ("Cover", 2028, 1)])
    found = by_period(reading(stations(), [row[:2] for row in in_a_cell(">")], demand))
    assert (found["2027"], set(found["2028"].values()), len(found["2028"])) == (RATES, {1}, 4)


def test_copies_under_an_unknown_header_are_warned_of_and_can_be_declared_periods():
    rows = table(
        "Part,From,To,Rate,Outlook", (("P", *row, name) for name in ("low", "high") for row in FLOWS)
    )
    assert '--column "Outlook=period"' in reading(stations(), rows).warnings[-1].message
    assert by_period(reading(stations(), rows, column="Outlook=period")) == {"low": RATES, "high": RATES}


def test_titled_tables_of_the_same_flows_are_periods():
    book = as_xlsx(
        {"Layout": stations(), "Day shift": chart("Loads/h"), "Night shift": chart("Loads/h", scale=2)}
    )
    found = reading(("a.xlsx", book))
    assert (by_period(found), codes(found)) == (
        {"Day shift": RATES, "Night shift": DOUBLE},
        ["periods_from_titles"],
    )


def test_too_many_periods_are_refused():
    rows = table("Week,From,To,Rate", ((week, *FLOWS[0]) for week in range(1, 53)))
    assert "Column 'Week' names 52 periods, and the limit is 48" in refusal(stations(), rows)
