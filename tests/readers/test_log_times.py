"""The hours that a log covers: shifts that it cuts, its own shifts, time zones and changes of the clocks."""

import random
from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import pytest

from tests.readers.tables import INPUTS, as_xlsx, by_period, codes, reading, refusal, table

PLACES = table("id,x,y", [("Saw", 0, 0), ("Mill", 9, 0), ("Paint", 9, 9)])
SHIFTS = "Early=06:00-14:00,Late=14:00-22:00,Night=22:00-06:00"
RATES = {"Early": 6, "Late": 4, "Night": 12}
BERLIN = ZoneInfo("Europe/Berlin")


def shift_at(moment):
    return "Early" if 6 <= moment.hour < 14 else "Late" if 14 <= moment.hour < 22 else "Night"


def times(start, hours, zone=BERLIN, rates=RATES):
    """Evenly spread moves in so many hours as they pass, at each shift's rate."""
    first = datetime.fromisoformat(start).replace(tzinfo=zone).astimezone(UTC)
    full_hours = [first + timedelta(hours=hour) for hour in range(hours)]
    return [
        (hour + timedelta(hours=n / rate)).astimezone(zone)
        for hour in full_hours
        for rate in [rates[shift_at(hour.astimezone(zone))]]
        for n in range(rate)
    ]


def log(moments, cells=lambda t: [f"{t:%F %R}"], header="Time"):
    return table(
        f"{header},From,To", ((*cells(t), "Mill", ["Saw", "Paint"][n % 2]) for n, t in enumerate(moments))
    )


def totals(found):
    return pytest.approx({name: sum(rates.values()) for name, rates in by_period(found).items()})


def in_utc(form):
    return lambda t: [t.astimezone(UTC).strftime(form)]


@pytest.mark.parametrize(
    "moments",
    [
        times("2026-03-02 00:00", 48),
        times("2026-03-02 00:00", 24),
        times("2026-03-02 02:00", 24),
        times("2026-03-02 10:00", 31),
        times("2026-03-02 00:00", 24) + times("2026-03-04 00:00", 24),
        times("2026-03-02 00:00", 120) + times("2026-03-09 00:00", 120),
    ],
)
def test_a_shift_counts_for_the_hours_that_the_log_covers(moments):
    for rows in (moments, moments[::-1]):
        found = reading(PLACES, log(rows), shifts=SHIFTS)
        assert (totals(found), codes(found)) == (RATES, ["log_hours"])


def test_shifts_that_hold_no_move_are_blamed_and_not_the_file():
    refused = refusal(PLACES, log(times("2026-03-02 06:00", 6)), shifts="22:00-02:00")
    assert str(refused).startswith("--shifts: None of these shifts holds a move.")


def test_a_working_day_that_the_log_cuts_short_is_warned_of():
    rows = log(times("2026-03-02 22:00", 8) + times("2026-03-03 22:00", 2))
    assert "log_hours" in codes(reading(PLACES, rows, hours_per_day=8))
    assert codes(reading(PLACES, rows, hours_per_period=10)) == []


def test_a_pause_does_not_shorten_a_shift():
    moments = [datetime(2026, 3, 2, *clock) for clock in [(7, 20), (9, 0), (11, 30), (12, 40)]]
    found = reading(PLACES, log(moments), shifts="Early=6-14")
    assert (totals(found), codes(found)) == ({"Early": 0.5}, [])


def test_one_late_move_gives_no_more_than_one_load_an_hour():
    moments = [*times("2026-03-02 06:00", 16), datetime(2026, 3, 2, 22, 1)]
    assert totals(reading(PLACES, log(moments), shifts=SHIFTS)) == RATES | {"Night": 1}


@pytest.mark.parametrize("seed", range(12))
def test_any_stretch_of_a_steady_plant_in_any_zone_gives_its_rates(seed):
    rng = random.Random(seed)
    zone = rng.choice(["Europe/London", "America/Chicago", "Asia/Kolkata", "Australia/Sydney"])
    day = rng.choice(["03-07", "03-28", "04-04", "07-01", "10-03", "10-24", "10-31"])
    moments = times(f"2026-{day} {rng.randrange(24):02}:00", rng.randrange(24, 60), ZoneInfo(zone))
    for cells in (in_utc("%FT%TZ"), lambda t: [t.isoformat()], lambda t: [f"{t:%F %R}"]):
        found = reading(PLACES, log(moments, cells), shifts=SHIFTS, time_zone=zone, busiest_hour=True)
        assert totals(found) == RATES | {"busiest hour": 12}


IN_UTC = {
    **{
        form: ("Time", in_utc(form))
        for form in [
            "%FT%T.%fZ",
            "%F %T+00",
            "%F %T +0000 UTC",
            "%d.%m.%Y %R UTC",
            "%a, %d %b %Y %T GMT",
            "%a %b %d %T UTC %Y",
            "%a %b %d %Y %T GMT+0000 (Coordinated Universal Time)",
            "%Y%m%dT%H%M%SZ",
        ]
    },
    **{
        header: (header, in_utc("%F %T"))
        for header in ["Time (UTC)", "timestamp_utc", "createdUtc", "Zeit GMT"]
    },
    **{f"Unix time by {k:g}": ("ts", lambda t, k=k: [f"{t.timestamp() * k:.0f}"]) for k in (1, 1e3, 1e9)},
    "two columns": ("Date,Time (UTC)", lambda t: in_utc("%F %T")(t)[0].split()),
    "a column of zones": ("Time,Time zone", lambda t: [*in_utc("%F %T")(t), "UTC"]),
}


@pytest.mark.parametrize("name", IN_UTC)
def test_stamps_in_utc_need_the_zone_for_shifts_alone(name):
    header, cells = IN_UTC[name]
    rows = log(times("2026-07-06 06:00", 24), cells, header)
    found = reading(PLACES, rows, shifts=SHIFTS, time_zone="Europe/Berlin")
    assert (totals(found), codes(found)) == (RATES, [])
    assert "--time-zone" in str(reading(PLACES, rows, shifts=SHIFTS).warnings)
    assert "time_zone" not in codes(reading(PLACES, rows, hours_per_day=24, busiest_hour=True))


def test_a_title_may_say_utc_and_a_header_local():
    moments = times("2026-07-06 06:00", 24)
    for rows, warnings in [
        ([["All times in UTC"], [], *log(moments, in_utc("%F %R"))], ["time_zone"]),
        (log(moments), ["time_zone"]),
        (log(moments, header="Time (local)"), []),
    ]:
        found = reading(PLACES, rows, shifts=SHIFTS, time_zone="Europe/Berlin")
        assert (totals(found), codes(found)) == (RATES, warnings)


def test_a_zone_has_several_names():
    rows = log(times("2026-07-06 06:00", 24), in_utc("%FT%TZ"))
    for zone in ("europe/berlin", "Berlin", "CET", "UTC+2", "GMT+2", "+02:00"):
        assert totals(reading(PLACES, rows, shifts=SHIFTS, time_zone=zone)) == RATES
    assert "Did you mean 'Europe/Berlin'" in refusal(PLACES, rows, shifts=SHIFTS, time_zone="Europe/Berln")
    for zone in ("../../etc", "localtime", "+99", "Europe"):
        assert "--time-zone: Unknown time zone" in refusal(PLACES, rows, shifts=SHIFTS, time_zone=zone)


def test_an_abbreviation_is_first_the_plants_own():
    rows = log(times("2026-07-06 06:00", 24, ZoneInfo("Asia/Shanghai")), lambda t: [f"{t:%F %R %Z}"])
    assert totals(reading(PLACES, rows, shifts=SHIFTS, time_zone="Asia/Shanghai")) == RATES


@pytest.mark.parametrize("form", ["%FT%T%z", "%d.%m.%Y %R %Z"])
@pytest.mark.parametrize(
    ("start", "hours", "zone"),
    [("10-24", 9, "Europe/Berlin"), ("03-28", 7, "Europe/London"), ("10-31", 9, "America/New_York")],
)
def test_stamps_with_offsets_show_a_change_of_the_clocks(form, start, hours, zone):
    rows = log(times(f"2026-{start} 22:00", hours, ZoneInfo(zone)), lambda t: [t.strftime(form)])
    found = reading(PLACES, rows, shifts="Night=22-6", busiest_hour=True)
    assert (totals(found), codes(found)) == ({"Night": 12, "busiest hour": 12}, [])


def test_a_repeated_hour_in_local_stamps_needs_the_zone():
    moments = times("2026-10-24 22:00", 9)
    assert "--time-zone" in str(reading(PLACES, log(moments), busiest_hour=True).warnings)
    for rows, warnings in [(moments, []), (moments[::-1], []), (sorted(moments), ["time_zone"])]:
        found = reading(PLACES, log(rows), busiest_hour=True, time_zone="Europe/Berlin")
        assert (totals(found), codes(found)) == ({"busiest hour": 12}, warnings)


def test_slots_of_an_hour_are_no_offsets():
    rows = log(times("2026-03-02 06:00", 8), lambda t: [f"{t:%F %H}:00-{t.hour + 1:02}:00"])
    assert totals(reading(PLACES, rows, busiest_hour=True)) == {"busiest hour": 6}


def test_a_time_without_its_date_is_refused_among_others_that_have_one():
    rows = log(times("2026-03-02 06:00", 2), lambda t: [f"{t:%R}" if t.minute else f"{t:%F %R}"])
    assert "row 3, column A (Time): The date is missing" in refusal(PLACES, rows, hours_per_period=2)


def with_shifts(moments, header="Shift", name=shift_at, form="%F %R"):
    return log(moments, lambda t: [t.strftime(form), name(t)], f"Time,{header}")


@pytest.mark.parametrize(
    ("options", "warnings"),
    [
        ({"hours_per_day": 24}, []),
        ({"hours_per_period": 48}, []),
        ({"hours_per_period": 8}, ["log_hours"]),
        ({}, ["log_hours"]),
    ],
)
def test_a_logs_own_shifts_have_their_own_hours(options, warnings):
    found = reading(PLACES, with_shifts(times("2026-03-02 00:00", 48)), column="Shift=period", **options)
    assert (totals(found), codes(found)) == (RATES, warnings)


def test_own_shifts_may_differ_in_length_rotate_and_have_breaks():
    days = [t for day in (2, 3) for t in times(f"2026-03-0{day} 06:00", 14)]
    rows = with_shifts(days, "Vuoro", lambda t: "AB"[t.hour >= 14])
    assert totals(reading(PLACES, rows, column="Vuoro=period", hours_per_day=16)) == {"A": 6, "B": 4}
    found = reading(PLACES, rows, column="Vuoro=period", hours_per_day=12)
    assert totals(found) == {"A": 7, "B": 4 * 14 / 12}
    days = [t for day in (2, 3) for t in times(f"2026-03-0{day} 06:00", 16)]
    rows = with_shifts(days, "Crew", lambda t: "AB"[(t.hour >= 14) == (t.day == 2)])
    assert totals(reading(PLACES, rows, column="Crew=period", hours_per_day=16)) == {"A": 5, "B": 5}


def test_shifts_in_a_log_of_dates_share_the_hours():
    rows = with_shifts(times("2026-03-02 00:00", 48), form="%F")
    found = reading(PLACES, rows, column="Shift=period", hours_per_day=24)
    assert (totals(found), codes(found)) == (RATES, ["log_hours"])


def test_weeks_share_the_hours_and_scenarios_do_not():
    days = [t for day in (2, 3, 9) for t in times(f"2026-03-0{day} 06:00", 8)]
    rows = with_shifts(days, "Week", lambda t: f"{t:%V}")
    for options in ({"hours_per_day": 8}, {"hours_per_period": 24}):
        assert totals(reading(PLACES, rows, column="Week=period", **options)) == {"10": 6, "11": 6}
    rows = with_shifts(days, "Mix", lambda t: "AB"[t.minute >= 20])
    assert totals(reading(PLACES, rows, column="Mix=period", hours_per_period=24)) == {"A": 2, "B": 4}


def test_a_workbook_keeps_times_of_day_in_a_column_of_their_own():
    moments = [t.replace(tzinfo=None) for t in times("2026-03-02 00:00", 24)]
    for clock in (datetime.time, lambda t: datetime.combine(datetime(1970, 1, 1), t.time())):
        book = as_xlsx({"A": PLACES, "B": log(moments, lambda t, c=clock: [t.date(), c(t)], "Date,Time")})
        assert totals(reading(("a.xlsx", book), shifts=SHIFTS)) == RATES


def test_so_does_an_xls_workbook():
    book = "log.xls", (INPUTS.parent / "logs" / "times-of-day.xls").read_bytes()
    found = reading(PLACES, book, busiest_hour=True, hours_per_period=8)
    assert totals(found) == {"average": 4, "busiest hour": 4}
    assert "to 2026-03-02 13:45" in found.notes[-1]
