"""Every column, label and title that could change a figure is used, warned of by name, or asked about."""

import re

import pytest

from tandem_solver.errors import InputError
from tandem_solver.schema.files.columns import COLUMN_ROLES
from tests.readers.tables import (
    FLOWS,
    IDS,
    RATES,
    ROUTINGS,
    STATIONS,
    STEPS,
    as_german_csv,
    as_xlsx,
    assert_is_the_plant,
    chart,
    flows,
    in_a_cell,
    reading,
    refusal,
    stations,
    table,
)


def listing(header, cells):
    return table(header, ((a, b, *cells(rate)) for a, b, rate in FLOWS))


def routes(header, cells):
    return table(header, ((product, " > ".join(way), *cells(rate)) for product, rate, way in ROUTINGS))


def numbered_chart(keys, label):
    return [
        [*label("No.", "From \\ To"), *keys],
        *([*label(k, row[0]), *row[1:]] for k, row in zip(keys, chart()[1:], strict=True)),
    ]


BARE_STEPS = [row[:3] for row in STEPS]
DEMAND = table("Product,Demand/h", ((product, rate) for product, rate, _ in ROUTINGS))

USED = {
    **{
        title: [[title], [], *flows("From,To,Trips", hours)]
        for title, hours in [
            ("Moves observed during 4 h", 4),
            ("Zählung über 8 Stunden", 8),
            ("Comptage sur 2 heures", 2),
            ("Viajes contados durante 8 horas", 8),
            ("8-hour count, 3 March", 8),
            ("Observation period: 7.5 h", 7.5),
            ("Total for eight hours", 8),
            ("Counted over a period of 30 minutes", 0.5),
            ("Survey 06:00-14:00", 8),
            ("Fahrten in 8 Std.", 8),
            ("Hourly trips, counted over 8 hours", 1),
            ("Averaged over 8 hours", 1),
            ("Flow rates over 2 shifts", 1),
            ("Transport 24 h", 1),
            ("Flows on all days", 1),
            ("Valid for all weeks", 1),
            ("Day/night shift", 1),
            ("Materialfluss alle Schichten", 1),
        ]
    },
    "count in the header": flows("From,To,Trips over 8 h", 8),
    "counted chart": [["Pallets counted over 4 hours"], *chart(scale=4)],
    "hours as a label": [["Hours observed", 6], [], *flows("From,To,Trips", 6)],
    "time as a label": [["Beobachtungsdauer", 90, "min"], [], *flows("Von,Nach,Fahrten", 1.5)],
    **{
        header: listing(f"From,To,{header}", lambda r, unit=unit: (r * (r + 1), (r + 1) * unit))
        for header, unit in [
            ("Moves,Observation time (min)", 60),
            ("Anzahl Fahrten,Beobachtungsdauer [h]", 1),
            ("Count,Observed hours", 1),
            ("Trajets,Durée du comptage (h)", 1),
            ("Viajes,Horas observadas", 1),
            ("Trips,Observation period (h)", 1),
        ]
    },
    "hours of each row's day": listing("From,To,Loads/day,Hours per day", lambda r: (r * (r + 6), r + 6)),
    **{
        str(labels): [*labels, [], *flows(f"From,To,{header}", hours)]
        for labels, header, hours in [
            ([["Shift length (h)", 7.5]], "Loads per shift", 7.5),
            ([["Schichtdauer", "480 min"]], "Fahrten/Schicht", 8),
            ([["Stunden pro Schicht:", 8]], "Fahrten je Schicht", 8),
            ([["Heures par équipe", 7]], "Palettes/équipe", 7),
            ([["Horas por turno: 8"]], "Viajes/turno", 8),
            ([["1 shift = 8 h"]], "Trips/shift", 8),
            ([["Two shifts, 16 hours per day"]], "Trips/day", 16),
            ([["Hours/shift", 8], ["Shifts per day", 2], ["Working days per year", 250]], "Loads/year", 4000),
            ([["Operating hours per week", 80]], "Loads/week", 80),
        ]
    },
    **{
        header: routes(f"Product,Route,{header}", lambda r: (r * 4, 4))
        for header in [
            "Pcs/h,Pcs/cage",
            "Demand/h,Qty per stillage",
            "Stück/h,Teile je Gitterbox",
            "Pièces/h,Pièces par caisse",
            "Piezas/h,Piezas por bandeja",
            "Units/h,Tray capacity",
            "Totes/h,Totes per trip",
            "KLT/h,KLT pro Fahrt",
            "Bacs/h,Bacs par voyage",
            "Boxes/h,Boxes per pallet",
            "Trays/h,Trays/AGV",
            "Pallets/h,Loads per trip",
            "Bins/h,Vehicle capacity (bins)",
        ]
    },
    "a chain of sizes": listing("From,To,Bins per trip,Parts/h,Parts per bin", lambda r: (2, r * 20, 10)),
    "trips beside their size": listing("From,To,Trips/h,Bins per trip", lambda r: (r, 2)),
    "trays beside their size": listing("From,To,Trays/h,Parts per tray", lambda r: (r, 9)),
    **{
        str(label): [label, [], *routes("Product,Route,Demand/h", lambda r: [r * 4])]
        for label in [
            ["Parts per pallet", 4],
            ["Stück je Behälter:", "4 Stück"],
            ["Load size = 4"],
            ["Pcs/tray", 4],
        ]
    },
    "a size above a chart": [["Units per load", 5], [], *chart("Pieces/h", scale=5)],
    "a size for the blanks": [
        ["Units per load", 2],
        [],
        *listing("From,To,Units/h,Units per load", lambda r: (r * 2, "") if r > 1 else (r * 3, 3)),
    ],
    **{
        header: routes(f"Product,Route,{header}", lambda r, unit=unit: [unit / r])
        for header, unit in [
            ("Interval (s)", 3600),
            ("Minutes between loads", 60),
            ("Taktzeit [min]", 60),
            ("Time between pallets (h)", 1),
            ("Eine Palette alle (min)", 60),
            ("Une charge toutes les (min)", 60),
            ("Intervalo (min)", 60),
            ("A pallet leaves every x minutes", 60),
            ("load_every_min", 60),
            ("Inter-arrival time (min)", 60),
        ]
    },
    "loads every hour": flows("From,To,Loads every hour"),
    "intervals with units": listing("From,To,Every", lambda r: [f"{60 / r:.15g} min"]),
    "intervals as clock times": routes(
        "Product,Route,Interval", lambda r: [f"{int(1 / r)}:{60 / r % 60:02.0f}:00"]
    ),
    **{
        header: listing(f"From,To,{header}", lambda r: (r - 0.5, 0.5, r))
        for header in [
            "Paletten/h,Gitterboxen/h,Summe/h",
            "Pallets per hour,Totes per hour,Total",
            "Dollies/h,Widgets/h,All/h",
            "Palettes/h,Bacs/h,Total trajets/h",
        ]
    },
    "total first": listing("From,To,Gesamt,KLT/h,GLT/h", lambda r: (r, r / 2, r / 2)),
    **{
        header: [*table(f"Product,Op,Machine,{header}", ((*row, 30) for row in BARE_STEPS)), [], *DEMAND]
        for header in ["Standard rate (pcs/h)", "Machine rate/h", "Leistung Stück/h"]
    },
    "trays beside pieces": listing("From,To,Pcs/h,Trays/h", lambda r: (r * 9, r)),
    "travel times": listing("From,To,Trips,Time", lambda r: (r, f"0:0{int(r)}:30")),
    "numbered chart with sums": [
        *numbered_chart(range(1, 7), lambda *label: label),
        ["Total", "", 0, 3.5, 3.5, 4, 1.5, 4],
    ],
    "columns by letter": numbered_chart("ABCDEF", lambda key, name: (key, name)),
    "numbers after the names": numbered_chart(range(10, 70, 10), lambda key, name: (name, key)),
    "numbers in the names": numbered_chart(
        range(1, 7), lambda key, name: [name if key == "No." else f"{key}. {name}"]
    ),
}


@pytest.mark.parametrize("name", USED)
def test_what_bears_on_the_rates_is_used(name):
    fills_trips = re.search(
        "(Totes|Loads) per trip|Fahrt$|voyage|AGV|Vehicle capacity|a chain of sizes", name
    )
    for file in (USED[name], as_german_csv(USED[name])):
        assert_is_the_plant(reading(stations(), file), ["full_trips"] if fills_trips else [])


def test_the_same_holds_in_a_workbook():
    for name in ("hours as a label", "a size above a chart", "numbers after the names", "total first"):
        assert_is_the_plant(reading(("a.xlsx", as_xlsx({"A": stations(), "B": USED[name]}))))


def with_status(header, live, void):
    return table(f"From,To,Rate,{header}", [("Mill", "Säge", 9, void), *((*row, live) for row in FLOWS)])


WARNED = [
    *(
        (with_status(header, live, void), "rows_left_out", header)
        for header, live, void in [
            ("State", "released", "obsolete"),
            ("Status", "aktiv", "gelöscht"),
            ("Löschkennzeichen", "", "X"),
            ("Deleted", "FALSE", "TRUE"),
            ("Active", 1, 0),
            ("Include?", "x", ""),
            ("Statut", "Actif", "Supprimé"),
            ("Estado", "", "Anulado"),
            ("Op status", "A", "D"),
            ("Remark", "", "cancelled"),
        ]
    ),
    (listing("From,To,Rate,Status", lambda r: (r, "new" if r > 1 else "old")), "all_rows_count", "Status"),
    (
        listing("From,To,Rate,Valid until", lambda r: (r, f"2026-0{int(r) + 1}-01")),
        "all_rows_count",
        "Valid until",
    ),
    (listing("From,To,Rate,Kind", lambda r: (r, "full" if r > 1 else "empty")), "all_rows_count", "Kind"),
    (listing("From,To,Loads/h,Multiplier", lambda r: (r, 2)), "unused_column", "Multiplier"),
    (listing("From,To,Loads/h,Scrap %", lambda r: (r, 3)), "unused_column", "Scrap %"),
    (listing("From,To,Loads/h,Gizmo", lambda r: (r, 12)), "unused_column", "Gizmo"),
    (listing("From,To,Pallets/h,Widgets/h", lambda r: (r, 1)), "unused_column", "Widgets/h"),
    (listing("From,To,Pallets/h,Cages/h", lambda r: (r, 1)), "several_rates", "Cages/h"),
    (listing("From,To,Qty,Cartons/h", lambda r: (r, 1)), "several_rates", "Cartons/h"),
    (listing("From,To,Trips,Shifts", lambda r: (r, 2)), "unused_column", "Shifts"),
    (listing("From,To,Loads/h,Loads/day", lambda r: (r, 9)), "several_rates", "Loads/day"),
    (listing("From,To,Bins/h,Units per trip", lambda r: (r, 2)), "unused_column", "Units per trip"),
    (listing("From,To,Qty,UoM", lambda r: (r, "pcs")), "pieces_as_loads", "UoM"),
    (listing("From,To,Trips,Hours", lambda r: (r * 3, 3)), "hours_column", "Hours"),
    (routes("Part,Route,Demand,Parts per gizmo", lambda r: (r * 3, 3)), "lot_as_load", "Parts per gizmo"),
    ([["Growth", "20%"], [], *flows()], "unused_label", "Growth"),
    ([*flows(), [], ["Safety factor: 1.2"]], "unused_label", "Safety factor"),
    ([["Flows, add 15% for peaks"], *flows()], "unused_label", "Flows, add 15% for peaks"),
    ([["Hours observed", 8], [], *flows("From,To,Loads/h")], "unused_label", "Hours observed"),
    ([["Counted over 8 hours"], *flows(scale=8)], "unit_from_note", "Counted over 8 hours"),
    (
        [["4 parts per tray"], *routes("Part,Route,Parts/h", lambda r: [r * 4])],
        "lot_as_load",
        "parts per tray",
    ),
    *(
        (
            [*table(f"Product,Op,Machine,{header}", ((*row, 30) for row in BARE_STEPS)), [], *DEMAND],
            "unused_column",
            header,
        )
        for header in ["Output/h", "Rate", "Cadence (pièces/h)"]
    ),
    (numbered_chart(range(1, 7), lambda _, name: [name]), "numbered_columns", None),
]


@pytest.mark.parametrize(("rows", "code", "named"), WARNED, ids=[str(case[2]) for case in WARNED])
def test_what_is_judged_or_passed_over_is_named(rows, code, named):
    found = reading(stations(), rows)
    assert_is_the_plant(found, [code])
    assert named is None or any(
        repr(named) in warning.message for warning in found.warnings if warning.code == code
    )


def test_a_product_outlives_its_deleted_first_step_and_a_deleted_product_takes_its_steps_along():
    def steps(product, rate, way, statuses):
        return [
            (product * (n == 0), rate if n == 0 else "", n, *row)
            for n, row in enumerate(zip(way, statuses, strict=False))
        ]

    header = "Part,Rate,Op,Machine,Status"
    by_step = [
        row for p, r, way in ROUTINGS for row in steps(p, r, ["Paint", *way], ["deleted", *["active"] * 9])
    ]
    assert_is_the_plant(reading(stations(), table(header, by_step)), ["rows_left_out"])
    old = [("Cog", 9, ["Mill", "Säge", "Paint"]), *ROUTINGS]
    by_product = [
        row for p, r, way in old for row in steps(p, r, way, ["obsolete" if r == 9 else "active", *[""] * 9])
    ]
    assert_is_the_plant(reading(stations(), table(header, by_product)), ["rows_left_out"])


def test_a_chart_follows_its_own_numbers_and_not_those_of_the_stations():
    sites = table("No,Name,x,y", ((6 - n, *row) for n, row in enumerate(STATIONS)))
    assert_is_the_plant(reading(sites, numbered_chart(range(1, 7), lambda key, name: (key, name))))


def test_an_assumed_unit_is_a_warning_and_a_stated_one_is_none():
    messages = [w.message for w in reading(stations(), flows()).warnings if w.code == "assumed_unit"]
    assert ["metres are assumed" in messages[0], "assumed to be per hour" in messages[1]] == [True, True]
    assert reading(stations(), flows(), length_unit="m", rate_unit="hour").warnings == []
    assert reading(stations("id,x (m),y"), listing("from,to,rate", lambda r: [f"{r}/h"])).warnings == []


@pytest.mark.parametrize(
    ("files", "column"),
    [
        (
            [stations("工位,横,纵"), flows("起点,终点,次数")],
            "工位=station 横=x 纵=y 起点=from 终点=to 次数=rate",
        ),
        ([stations(), table("A,B,C", ((b, a, r) for a, b, r in FLOWS))], "a=to b=from c=rate"),
        ([stations(), listing("From,To,Loads/h,Gizmo", lambda r: (r * 3, 3))], "Gizmo=units_per_load"),
        ([stations(), listing("From,To,Loads/h,Gizmo", lambda r: (r, 3))], "Gizmo=ignore"),
        ([stations(), listing("From,To,Loads/h,Gizmo", lambda r: (9, r))], "Gizmo=rate"),
        (
            [stations(), listing("From,To,Pallets/h,Totes/h", lambda r: (r - 0.5, 0.5))],
            "Pallets/h=rate Totes/h=rate",
        ),
        ([stations(), listing("From,To,Gap(min)", lambda r: [60 / r])], "Gap(min)=interval"),
        ([stations(), listing("From,To,Trips,Watch(h)", lambda r: (r * 2, 2))], "Watch(h)=hours"),
        ([stations(), listing("From,To,Qty,Qty", lambda r: (9, r))], "b.csv!D1=rate"),
        ([stations(), table("K,L,M,N", STEPS[::-1])], "K=product L=sequence M=station N=rate"),
        ([stations(), in_a_cell(">", "K,L,M")], "K=product L=route M=rate"),
        ([table("K,L", ((n, f"{x}, {y}") for n, x, y in STATIONS)), flows()], "K=station L=position"),
        ([stations(), [["Growth", 2], [], *flows()]], "Growth=ignore"),
        ([stations(), [[*row, n or "Checked"] for n, row in enumerate(chart())]], "Checked=ignore"),
    ],
)
def test_the_user_can_say_what_a_column_is(files, column):
    assert_is_the_plant(reading(*files, column=column.split()))


def test_a_declaration_that_fits_nothing_is_named():
    assert "No column is headed 'Rates'. Did you mean 'rate'?" in refusal(
        stations(), flows(), column="Rates=rate"
    )
    found = reading(stations(), listing("From,To,Rate,Gizmo", lambda r: (r, 1)), column="Gizmo=floor")
    assert_is_the_plant(found, ["unused_option"])
    with pytest.raises(ValueError, match=r"Unknown role 'rat'\. Did you mean 'rate'"):
        reading(stations(), flows(), column="rate=rat")


def test_the_reading_gives_each_columns_role_and_a_key_that_changes_it():
    files = stations("Name,x,y"), listing("From,To,Loads/h,Name", lambda r: (r * 2, 2))
    sites, moves = reading(*files).tables
    assert (sites.place, sites.kind, sites.row_count) == ("a.csv, cells A1:C7", "stations", 6)
    assert sites.rows[1] == ["Säge", "20.5", "0"]
    assert [(c.letter, c.role, c.key) for c in moves.columns] == [
        ("A", "from", "From"),
        ("B", "to", "To"),
        ("C", "rate", "Loads/h"),
        ("D", "ignore", "b.csv!D1"),
    ]
    found = reading(*files, column=f"{moves.columns[3].key}=units_per_load")
    assert (found.instance.rates(), found.tables[1].columns[3].role) == (RATES, "units_per_load")


def test_a_refusal_still_gives_the_tables():
    def tables(*files):
        with pytest.raises(InputError) as caught:
            reading(*files)
        return caught.value.tables

    tied = tables(stations(), listing("From,To,Pallets/h,Totes/h", lambda r: (r, 1)))[1]
    assert [column.doubtful for column in tied.columns] == [False, False, True, True]
    unread = tables(table("Wo,x,Wie weit,Art", ((*row, "a") for row in STATIONS)), flows())[0]
    assert (unread.kind, [c.role for c in unread.columns], unread.rows[0][0]) == (
        "unread",
        ["ignore", "x", "ignore", "ignore"],
        IDS[0],
    )


@pytest.mark.parametrize("role", COLUMN_ROLES)
def test_any_role_for_any_column_is_read_or_refused(role):
    steps = table("Part,Op,Machine,Demand", STEPS)
    for header, traffic in [
        ("id", flows()),
        ("y", flows()),
        ("to", flows()),
        ("rate", flows()),
        ("Op", steps),
        ("Part", steps),
    ]:
        try:
            found = reading(stations(), traffic, column={header: role})
        except InputError as error:
            assert error.problems
        else:
            assert role in [c.role for one in found.tables for c in one.columns if c.header == header]
