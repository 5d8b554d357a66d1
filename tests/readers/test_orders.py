"""Logs with a row for each event of an order, and lists of orders without times."""

import random
from datetime import timedelta

import pytest

from tests.readers.tables import RATES, assert_is_the_plant, codes, flows, reading, refusal, stations, table
from tests.readers.test_logs import START, moves

EVENTS = ["created", "picked up", "delivered"]


def event_rows(events=EVENTS, name=lambda n: f"T{n}"):
    """In the order of time, so that the orders overlap."""
    rows = [
        [name(n), a, b, event, str(t + timedelta(minutes=3 * step))]
        for n, (t, a, b) in enumerate(moves())
        for step, event in enumerate(events)
    ]
    return sorted(rows, key=lambda row: row[4])


def read_log(rows, header="Order,From,To,Event,Time", **options):
    return reading(stations(), table(header, rows), **{"hours_per_period": 2} | options)


@pytest.mark.parametrize(
    ("header", "events"),
    [
        ("Order,From,To,Event,Time", EVENTS),
        ("task_id,source,destination,state,timestamp", ["QUEUED", "ACTIVE", "ACTIVE", "FINISHED"]),
        ("missionId,from,to,eventType,ts", ["OrderCreated", "LoadPicked", "LoadDropped"]),
        ("Transport order,From,To,Status,Time", [10, 20, 90]),
        ("Auftragsnr.,Quelle,Ziel,Ereignis,Zeitpunkt", ["angelegt", "aufgenommen", "abgegeben"]),
        ("N° de mission,Origine,Destination,État,Horodatage", ["créée", "en cours", "terminée"]),
        ("Pedido,Origen,Destino,Evento,Fecha", ["creado", "recogido", "entregado"]),
        ("Tilaus,From,To,Vaihe,Aika", ["luotu", "noudettu", "toimitettu"]),
        ("Pallet ID,From,To,Action,Time", ["pick", "drop"]),
        ("Job,From,To,Step,Time", ["start", "end"]),
        ("Order,From,To,Status,Time", [*EVENTS, "archived"]),
        ("Task ID,From,To,Remark,Time", ["", "", ""]),
    ],
)
def test_an_order_counts_once(header, events):
    for name in (lambda n: f"T{n}", lambda n: 4000 + n):
        rows = event_rows(events, name)
        for ordered in (rows, rows[::-1], sorted(rows, key=lambda row: str(row[3]))):
            found = read_log(ordered, header)
            assert_is_the_plant(found, ["repeated_orders"])
    assert f"{len(rows)} rows give {len(moves())} moves" in str(found.warnings)


@pytest.mark.parametrize("seed", range(10))
def test_retries_copies_gaps_and_cancelled_orders_change_nothing(seed):
    rng, rows = random.Random(seed), []
    for n, (t, a, b) in enumerate(moves()):
        life = ["created", *["assigned", "failed"] * rng.randrange(2), *["moving"] * rng.randrange(4), "done"]
        own = [[n + 1, a, b, event, str(t + timedelta(minutes=step))] for step, event in enumerate(life)]
        rows += own[rng.random() < 0.1 :] * rng.choice([1, 1, 1, 2])
    for n in range(100, 103):
        life = enumerate(["created", "order cancelled"])
        rows += [[n, "Mill", "Säge", event, str(START + timedelta(minutes=step))] for step, event in life]
    rng.shuffle(rows)
    assert_is_the_plant(read_log(rows), ["repeated_orders", "rows_left_out"])


def test_an_event_may_name_only_its_own_station():
    blanks = {"created": (), "picked up": (2,), "delivered": (1,)}
    rows = [["" if c in blanks[row[3]] else cell for c, cell in enumerate(row)] for row in event_rows()]
    assert_is_the_plant(read_log(rows), ["repeated_orders"])


def test_ids_and_stations_may_be_spelt_loosely():
    rows = [
        [cell.upper() for cell in row] if row[3] == "created" else row
        for row in event_rows(name="t{}".format)
    ]
    assert_is_the_plant(read_log(rows), ["repeated_orders"])


def test_events_count_once_without_ids_or_with_ids_that_are_used_again():
    assert_is_the_plant(
        read_log([row[1:] for row in event_rows()], "From,To,Event,Time"), ["repeated_orders"]
    )
    for header in ("Order", "Material"):
        found = read_log(event_rows(name=lambda n: f"P{n % 2}"), f"{header},From,To,Event,Time")
        assert_is_the_plant(found, ["repeated_orders"])


def test_an_order_counts_in_the_shift_and_with_the_pallets_of_its_first_row():
    found = read_log(
        [[*row, 2] for row in event_rows()], "Order,From,To,Event,Time,Pallets", hours_per_period=4
    )
    assert found.instance.rates() == RATES
    found = read_log(event_rows(), shifts="13-15", hours_per_period=None)
    assert found.instance.rates("13:00-15:00") == RATES


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Status", lambda n: "done"),
        ("Status", lambda n: "done" if n % 7 else "confirmed"),
        ("Vehicle", lambda n: f"AGV {n % 3}"),
        ("Material", lambda n: ["Shaft", "Hub", "Cover"][n % 3]),
        ("Driver", lambda n: random.Random(n).choice(["Ann", "Bo", "Cy"])),
    ],
)
def test_the_loads_of_a_production_order_all_count(header, cell):
    rows = [[f"PO-{t.hour}", a, b, cell(n), str(t)] for n, (t, a, b) in enumerate(moves())]
    found = read_log(rows, f"Order,From,To,{header},Time")
    assert found.instance.rates() == RATES
    assert '--column "Order=order"' in str(found.warnings)


def test_each_leg_of_an_order_is_a_move():
    rows = [[f"J{t:%H%M}", a, b, str(t)] for t, a, b in moves()]
    assert_is_the_plant(read_log(rows, "Job,From,To,Time"))


def test_the_user_has_the_last_word():
    tripled = {pair: 3 * rate for pair, rate in RATES.items()}
    assert read_log(event_rows(), column="Order=ignore").instance.rates() == tripled
    rows = [[*row[:3], row[4]] for row in event_rows()]
    assert read_log(rows, "Beleg,From,To,Time", column="Beleg=order").instance.rates() == RATES


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("task_id,from,to,priority", lambda n: (f"T{n}", "normal")),
        ("Transport order,From,To,Priority", lambda n: (n + 1, n % 3)),
        ("Fahrauftrag,Von,Nach,Fahrzeug", lambda n: (70_000 + 3 * n, f"FTF {n % 2}")),
        ("Order no,From,To,Pallets", lambda n: (500 + n, 1)),
        ("Pedido,Origen,Destino,Distancia (m)", lambda n: (f"P-{n}", 20 + n)),
    ],
)
def test_orders_need_no_times_once_the_hours_are_given(header, cells):
    rows = [(cells(n)[0], a, b, cells(n)[1]) for n, (_, a, b) in enumerate(moves())]
    assert_is_the_plant(read_log(rows, header))
    assert "--busiest-hour needs times of day" in refusal(
        stations(), table(header, rows), hours_per_period=2, busiest_hour=True
    )


@pytest.mark.parametrize("header", ["Tilaus", "Pallet", ""])
def test_numbers_that_rise_from_row_to_row_are_no_rates(header):
    rows = [(5001 + 2 * n, a, b) for n, (_, a, b) in enumerate(moves())]
    found = read_log(rows, f"{header},From,To")
    assert (found.instance.rates(), "no_header" in codes(found)) == (RATES, True)


def test_the_hours_of_orders_may_stand_in_the_file_and_are_asked_for():
    rows = table("Order,From,To", ((f"T{n}", a, b) for n, (_, a, b) in enumerate(moves())))
    assert "--hours-per-period" in refusal(stations(), rows)
    for above in (["Hours observed", 2], ["Counted over 2 hours"]):
        assert_is_the_plant(reading(stations(), [above, [], *rows]))
    assert_is_the_plant(reading(stations(), rows, hours_per_day=2), ["log_hours"])
    assert_is_the_plant(reading(stations(), [row[1:] for row in rows], hours_per_period=2), ["no_header"])
    assert_is_the_plant(
        read_log([row[:4] for row in event_rows()], "Order,From,To,Event"), ["repeated_orders"]
    )


def test_distances_and_rates_are_no_orders():
    rates = flows("From,To,Loads/shift", 8)
    found = reading(stations(), rates, flows("From,To,Distance (m)"), hours_per_period=8)
    assert_is_the_plant(found, ["not_read"])
    assert "no column holds a rate" in refusal(stations(), flows("From,To,Distance (m)"), hours_per_period=8)
    jobs = [[f"J{n}" if n else "Job", *row] for n, row in enumerate(flows("From,To,Trips", 8))]
    found = reading(stations(), [["Trips per shift"], [], *jobs], hours_per_period=8)
    assert (found.tables[1].kind, codes(found)) == ("flows", [])
