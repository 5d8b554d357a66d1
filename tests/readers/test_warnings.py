"""What was read, and what had to be judged, is said."""

import pytest

from tests.readers.tables import (
    FLOWS,
    RATES,
    ROUTINGS,
    STATIONS,
    STEPS,
    assert_is_the_plant,
    changed,
    chart,
    codes,
    distances,
    flows,
    in_a_cell,
    reading,
    reversed_chart,
    stations,
    table,
    with_totals,
)

BY_SENDER = sorted(FLOWS)
PIVOTED = [(a * (a != BY_SENDER[n - 1][0]), b, rate) for n, (a, b, rate) in enumerate(BY_SENDER)]


@pytest.mark.parametrize(
    ("files", "warnings"),
    [
        ([stations()[1:], flows()[1:]], ["no_header"]),
        ([stations("工位,横,纵"), flows("起点,终点,次数")], ["no_header"]),
        ([stations(), flows(), in_a_cell(">")], ["same_flows"]),
        ([stations(), chart(), distances()], ["not_read"]),
        ([stations(), flows(), table("from,to,distance", FLOWS)], ["not_read"]),
        ([stations(), flows(), table("Machine,Backup,Rank", FLOWS)], ["not_read"]),
        ([stations(), [*flows(), ["Total", "", 20]]], ["total_differs"]),
        ([stations(), changed(with_totals(chart(), "Sum"), {(1, 7): 9})], ["total_differs"]),
        ([stations(), [*changed(flows(), {(1, 2): 3}), ["Goods in", "Säge", 0.5]]], ["repeated_flows"]),
        ([stations(), [*flows(), ["Mill", "Säge", ""]]], ["blank_rate"]),
        ([[*stations(), STATIONS[2]], flows()], ["repeated_station"]),
        ([[*stations(), ["New press"]], flows()], ["not_read"]),
        ([stations(), flows("from,to,pieces/h")], ["pieces_as_loads"]),
        ([stations(), chart("To/From")], ["chart_direction"]),
        ([stations(), chart("Destination")], ["chart_direction"]),
        ([stations(), [["Rows: to, columns: from"], *reversed_chart()]], ["chart_direction"]),
        ([stations(), [["From-to chart: from the row to the column"], *chart()]], []),
        ([stations(), table("From,To,Rate,Detour", ((*row, "Mill") for row in FLOWS))], ["not_read"]),
        ([stations(), [*chart("Trips"), [], ["Cost per load"], *chart(zero=1)]], ["not_read"]),
        ([stations(",0,1"), flows()], ["no_header"]),
        ([stations(), flows("Here,There,Rate")], ["flow_direction"]),
        ([stations(), table("From,To,Rate", PIVOTED)], ["blank_sender"]),
        ([stations(), table("From,To,Trips,Flow", ((*row, 9) for row in FLOWS))], ["several_rates"]),
        ([stations(), table("From,To,Flow,Batch size", ((*row, 9) for row in FLOWS))], ["units_or_loads"]),
        (
            [stations(), table("From,To,Flow,Load size", ((a, b, 8 * r, 8) for a, b, r in FLOWS))],
            ["units_or_loads"],
        ),
        (
            [stations(), table("From,To,Flow,Urgent", ((a, b, r, str(r > 1)) for a, b, r in FLOWS))],
            ["all_rows_count"],
        ),
        ([stations(), flows("From,To,Trips YTD")], ["unknown_unit"]),
        ([stations("id,x (bays),y (bays)"), flows()], ["unknown_unit"]),
        ([[["Scale 1:100"], *stations()], flows()], ["unknown_unit"]),
        ([stations(), table("Part,Machine,Rate", ((p, s, r) for p, _, s, r in STEPS))], ["row_order"]),
        (
            [
                stations(),
                table("Part,Route,Units/h,Lot size", ((p, ">".join(w), r * 5, 5) for p, r, w in ROUTINGS)),
            ],
            ["lot_as_load"],
        ),
    ],
)
def test_what_had_to_be_judged_is_warned_of(files, warnings):
    assert_is_the_plant(reading(*files), warnings)


@pytest.mark.parametrize(
    ("files", "warning"),
    [
        ([stations(scale=1000), flows()], "large_floor"),
        ([stations("id,x (mm),y (mm)"), flows()], "small_floor"),
        ([stations(), flows(scale=4000)], "large_rates"),
        ([stations(), changed(chart(), {(4, 3): ""})], "triangular_chart"),
        (
            [
                stations(),
                chart(
                    "Trips",
                    rates=RATES
                    | {(b, a): r for a, b, r in FLOWS}
                    | {("Mill", "Lathe"): 0.5, ("Lathe", "Mill"): 0.5},
                ),
            ],
            "symmetric_chart",
        ),
        ([[*stations(), ["Spare", 1, 1]], flows()], "idle_stations"),
        ([stations(), flows(), flows(scale=2)], "overlapping_tables"),
    ],
)
def test_figures_that_look_like_a_slip_are_warned_of(files, warning):
    assert codes(reading(*files)) == [warning]


def test_notes_say_which_table_was_read_as_what_and_in_which_units():
    notes = reading(
        stations("id,x [mm],y [mm]", 1000), chart("Loads per day", scale=16), hours_per_day=16
    ).notes
    assert notes == [
        "a.csv, cells A1:C7: 6 stations, with ids in column 'id' and positions in 'x [mm]' and 'y [mm]', "
        "in millimetres (from the header).",
        "b.csv, cells A1:G7: a from-to chart of 6 rows and 6 columns, with 10 flows from the rows to the "
        "columns, in loads per day of 16 hours (from the header).",
    ]
