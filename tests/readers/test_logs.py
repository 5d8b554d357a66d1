"""Logs of moves: their forms, their hours, the busiest hour and shifts."""

from datetime import datetime, timedelta

import pytest

from tests.readers.tables import (
    FLOWS,
    RATES,
    as_xlsx,
    assert_is_the_plant,
    by_period,
    changed,
    codes,
    flows,
    reading,
    refusal,
    stations,
    table,
)

DOUBLE = {pair: 2 * rate for pair, rate in RATES.items()}


START = datetime(2026, 3, 2, 13)


def moves(start=START):
    """Two hours of the plant's flows, evenly spread."""
    return sorted(
        (start + timedelta(hours=n / rate), a, b) for a, b, rate in FLOWS for n in range(round(2 * rate))
    )


def log(header, cells, rows=None):
    return table(header, (cells(*move) for move in rows or moves()))


def stamped(form, header="Time,From,To", rows=None):
    return log(header, lambda t, a, b: (t.strftime(form), a, b), rows)


LOGS = {
    **{
        form: stamped(form)
        for form in [
            "%Y-%m-%dT%H:%M:%S.%f+01:00",
            "%d.%m.%Y %H:%M:%S",
            "%m/%d/%Y %I:%M:%S %p",
            "%d-%b-%y %H:%M",
            "%H:%M",
            "%Y%m%d%H%M%S",
        ]
    },
    "unknown header": stamped("%Y-%m-%d %H:%M", "Gebucht,Quelle,Ziel"),
    "date and time": log("Datum,Uhrzeit,Von,Nach", lambda t, a, b: (f"{t:%d.%m.%Y}", f"{t:%H:%M}", a, b)),
    "start and end": log(
        "Source,Destination,Start time,End time",
        lambda t, a, b: (a, b, str(t), str(t + timedelta(minutes=3))),
    ),
    "days since 1900": log(
        "Timestamp,From,To", lambda t, a, b: ((t - datetime(1899, 12, 30)) / timedelta(1), a, b)
    ),
    "seconds since 1970": log(
        "ts,src,dst", lambda t, a, b: ((t - datetime(1970, 1, 1)).total_seconds(), a, b)
    ),
    "with ids": log(
        "Order no,Created at,Origin,Destination,Pallet ID",
        lambda t, a, b: (f"{t:%H%M}{a}{b}", str(t), a, b, 90_000 + t.second),
    ),
    "quantities of one": log("Horodatage,Origine,Destination,Quantité", lambda t, a, b: (str(t), a, b, 1)),
    "pallets in a move": table(
        "Time,From,To,Pallets",
        (
            (str(START + timedelta(minutes=12 * (n * 5 % 9 + n // 9))), a, b, 2 * r)
            for n, (a, b, r) in enumerate(FLOWS)
        ),
    ),
}


@pytest.mark.parametrize("name", LOGS)
def test_a_log_needs_its_hours(name):
    message = refusal(stations(), LOGS[name])
    assert ("13:00 to " in message, "--hours-per-period" in message) == (True, True)
    assert_is_the_plant(reading(stations(), LOGS[name], hours_per_period=2))


def test_a_workbook_keeps_the_times_of_a_log():
    book = "a.xlsx", as_xlsx({"A": stations(), "B": log("When,From,To", lambda *move: move)})
    assert "runs from 2026-03-02 13:00 to 2026-03-02 14:42" in refusal(book)
    assert_is_the_plant(reading(book, hours_per_period=2))


@pytest.mark.parametrize(("header", "cell"), [("Qty", 40), ("Pallet", 7), ("HU", 300_123), ("Shift", None)])
def test_a_row_of_a_log_is_one_load_whatever_it_carries(header, cell):
    rows = log(f"Time,From,To,{header}", lambda t, a, b: (str(t), a, b, cell or t.hour))
    assert_is_the_plant(reading(stations(), rows, hours_per_period=2), ["unused_column"])


def test_cancelled_moves_do_not_count():
    rows = [
        *log("Time,From,To,Status", lambda t, a, b: (str(t), a, b, "Done")),
        [str(START), "Mill", "Säge", "Cancelled"],
    ]
    assert_is_the_plant(reading(stations(), rows, hours_per_period=2), ["rows_left_out"])


def test_working_days_are_counted_also_past_midnight():
    nights = [move for day in (0, 1, 4) for move in moves(datetime(2026, 3, 2 + day, 23))]
    found = reading(stations(), stamped("%F %R", rows=nights), hours_per_day=2)
    assert_is_the_plant(found)
    assert any("3 days with moves" in note for note in found.notes)
    assert codes(reading(stations(), stamped("%F %R", rows=nights), hours_per_period=2)) == ["log_hours"]


def test_the_busiest_hour_is_any_sixty_minutes():
    rush = [(START + timedelta(minutes=minute), "Mill", "Paint") for minute in (0, 170, 175, 185, 229, 230)]
    rows = stamped("%F %R", rows=rush)
    assert "busy_hour" in codes(reading(stations(), rows, hours_per_period=4))
    found = by_period(reading(stations(), rows, hours_per_period=4, busiest_hour=True))
    assert found == {"average": {("Mill", "Paint"): 1.5}, "busiest hour": {("Mill", "Paint"): 4}}
    assert list(by_period(reading(stations(), rows, busiest_hour=True))) == ["busiest hour"]


def test_each_shift_is_a_period_over_the_days_that_it_worked():
    nights = [move for day in (2, 3) for move in moves(datetime(2026, 3, day, 23)) * 2]
    rows = stamped("%d/%m/%Y %R", rows=moves() + nights)
    assert by_period(reading(stations(), rows, shifts="13-15, Night=23:00-01:00")) == {
        "13:00-15:00": RATES,
        "Night": DOUBLE,
    }
    assert codes(reading(stations(), rows, shifts="13-15")) == ["rows_left_out"]
    assert "--shifts: Write each shift as" in refusal(stations(), rows, shifts="early")
    assert codes(reading(stations(), flows(), shifts="6-14")) == ["unused_option"]


def test_a_wrong_cell_of_a_log_is_refused():
    rows = changed(stamped("%F %R"), {(3, 0): "2026-13-45 06:00", (4, 2): "Mil"})
    message = refusal(stations(), rows, hours_per_period=2)
    assert "row 4, column A (Time): '2026-13-45 06:00' is not a date or time" in message
    assert "row 5, column C (To): Unknown station 'Mil'" in message


def test_a_date_does_not_make_a_log_of_a_list_of_rates():
    assert_is_the_plant(
        reading(stations(), table("Date,From,To,Trips", (("2026-03-02", *row) for row in FLOWS)))
    )
    days = table(
        "Date,From,To,Loads/h", ((day, *row) for day in ("2026-03-02", "2026-03-03") for row in FLOWS)
    )
    assert '--column "Date=period"' in refusal(stations(), days)
    assert by_period(reading(stations(), days, column="Date=period")) == {
        "2026-03-02": RATES,
        "2026-03-03": RATES,
    }
