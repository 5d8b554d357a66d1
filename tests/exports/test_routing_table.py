"""The routing table, run the way a controller would."""

from collections import defaultdict
from functools import cache
from itertools import chain, product

import pytest

from tandem_solver.exports.tables import files, routing
from tandem_solver.schema.job.result import FlowRoute
from tandem_solver.solving.sweep import solve
from tests.exports.controller import Controller
from tests.exports.results import csv_rows, evaluated, sheets_of, three_in_a_row
from tests.plants import instance_of, plant_of, scattered


def controlled(controller, instance, period=None):
    """Loads per hour on each flow's trips when nothing but the table steers them."""
    carried = defaultdict(float)
    for (origin, destination), rate in instance.rates(period).items():
        for stop, row, share in controller.steps(period, controller.start(origin), destination, origin):
            if stop[0]:
                carried[origin, destination, stop[0], stop[2], row["go to"]] += rate * share
    return carried


def check_every_load_arrives(controller, scenario, period=None):
    """From every stop and with every origin, so also a load that was put down in the wrong place."""
    ends = [(end.loop, "transfer", one.id) for one in scenario.network.transfers for end in one.ends]
    for destination, docks in controller.docks.items():
        names = {*controller.docks, *chain(*controller.docks.values())} - {destination, *docks}
        origins = {row["origin"] for row in controller.rows if row["destination"] == destination}
        for stop, origin in product([*map(controller.start, names), *ends], origins):
            assert list(controller.steps(period, stop, destination, origin))


def planned(instance, scenario, network):
    home = {station: loop.id for loop in scenario.loops for station in loop.stations}
    hub = {station.id: station.dock_of or station.id for station in instance.stations}
    joins = {transfer.id: {end.loop for end in transfer.ends} for transfer in network.transfers}
    carried = defaultdict(float)
    for route in network.routes:
        loop, here = home[route.source], route.source
        for number, there in enumerate([*route.via, route.target]):
            carried[hub[route.source], hub[route.target], loop, here, there] += route.rate
            if number < len(route.via):
                ((loop,), here) = joins[there] - {loop}, there
    return carried


def checked_table(instance, result):
    controller, (scenario,) = Controller(instance, result), result.scenarios
    networks = {period.name: period.network for period in scenario.periods} or {None: scenario.network}
    for period, network in networks.items():
        assert controlled(controller, instance, period) == pytest.approx(planned(instance, scenario, network))
        check_every_load_arrives(controller, scenario, period)
    return controller.rows


def with_routes(*routes):
    """L1 leads to L2, and from there L4 is reached directly or by way of L3. `12` joins L1 and L2."""
    positions = {"A": (0, 0), "B": (10, 0), "C": (30, 0), "D": (40, 0), "E": (50, 20), "F": (50, 30)}
    positions |= {"G": (60, 0), "H": (70, 0)}
    loops = {"loops": [["A", "B"], ["C", "D"], ["E", "F"], ["G", "H"]]}
    _, result = evaluated(
        plant_of(positions, [("A", "H", 1), ("C", "E", 9), ("E", "G", 9)]), loops, transit=False
    )
    network = result.scenarios[0].network
    name = {"".join(sorted(end.loop[1] for end in one.ends)): one.id for one in network.transfers}
    network.routes = [
        FlowRoute(a, "H", rate, [name[step] for step in via.split()]) for a, rate, via in routes
    ]
    return instance_of(plant_of(positions, [(a, "H", rate) for a, rate, _ in routes])), result, name


def rerouted(*routes):
    instance, result, name = with_routes(*routes)
    rows = checked_table(instance, result)
    parting = [row for row in rows if (row["loop"], row["at"], row["destination"]) == ("L2", name["12"], "H")]
    return sorted((row["origin"], row["next loop"], float(row["share"])) for row in parting)


@cache
def with_docks_and_periods(seed, split_flows):
    plant = scattered(seed, 12)
    periods = {"day": plant.pop("flows"), "night": scattered(seed + 9, 12)["flows"]}
    plant["periods"] = [{"name": name, "flows": flows} for name, flows in periods.items()]
    plant["stations"][0] |= {"id": "North", "dock_of": "S0"}
    plant["stations"].append({"id": "South", "x": 101, "y": -1, "dock_of": "S0"})
    options = {"loops": 4, "effort": 0.02, "split_flows": split_flows, "max_workload": 1}
    return instance_of(plant), solve(plant, options)


def test_it_says_where_to_go_at_each_stop():
    rows = checked_table(*three_in_a_row())
    assert len(rows) == 6 * 5 + 4 * 6
    assert [list(row.values()) for row in rows if float(row["rate (loads/h)"])] == [
        ["", "L1", "A", "station", "F", "", "T1", "transfer", "L2", "1.0", "10.0"],
        ["", "L2", "T1", "transfer", "F", "", "T2", "transfer", "L3", "1.0", "10.0"],
        ["", "L3", "T2", "transfer", "F", "", "F", "station", "", "1.0", "10.0"],
    ]


def test_flows_that_go_on_together_share_one_rule():
    assert rerouted(("A", 3, "12 24"), ("B", 1, "12 24")) == [("", "L4", 1)]


def test_whole_flows_that_part_ways_are_told_apart_by_their_origin():
    assert rerouted(("A", 3, "12 24"), ("B", 1, "12 23 34")) == [
        ("", "L4", 1),
        ("A", "L4", 1),
        ("B", "L3", 1),
    ]


def test_a_split_flow_has_shares():
    assert rerouted(("A", 3, "12 24"), ("A", 1, "12 23 34")) == [("", "L3", 0.25), ("", "L4", 0.75)]


@pytest.mark.parametrize(("seed", "split_flows"), [(1, True), (2, True), (3, False)])
def test_the_table_alone_carries_every_flow_as_planned_with_docks_and_periods(seed, split_flows):
    plant, result = with_docks_and_periods(seed, split_flows)
    rows = checked_table(plant, result)
    assert {row["period"] for row in rows} == {"day", "night"}
    assert {row["go to"] for row in rows if row["at kind"] == "hub"} & {"North", "South"}
    assert split_flows or {row["share"] for row in rows} == {"1.0"}
    assert {row["period"] for row in csv_rows(plant, result, "routing-table", period="night")} == {"night"}


def test_a_load_that_no_flow_provides_for_takes_the_fewest_handovers():
    instance, result, name = with_routes(("A", 3, "12 23 34"))
    controller = Controller(instance, result)
    ways = [controller.steps(None, controller.start("B"), destination, "B") for destination in "GH"]
    assert [row["go to"] for _, row, _ in ways[0]] == [name["12"], name["24"], "G"]
    # On its way to H it meets the planned route, and goes on with that.
    assert [row["go to"] for _, row, _ in ways[1]] == [name["12"], name["23"], name["34"], "H"]


def test_a_route_that_goes_round_in_a_circle_is_cut_short():
    instance, result, name = with_routes(("A", 3, "12 23 34 24 23 34"))
    controller = Controller(instance, result)
    check_every_load_arrives(controller, result.scenario())
    steps = controller.steps(None, controller.start("A"), "H", "A")
    assert [(row["go to"], row["rate (loads/h)"]) for _, row, _ in steps] == [
        (place, "3.0") for place in (name["12"], name["23"], name["34"], "H")
    ]


def test_it_says_so_where_no_transfers_lead_to_a_destination():
    positions = {"A": (0, 0), "B": (10, 0), "C": (30, 0), "D": (40, 0)}
    case = evaluated(plant_of(positions, [("A", "B", 1), ("C", "D", 1)]), {"loops": [["A", "B"], ["C", "D"]]})
    from_a = [row for row in csv_rows(*case, "routing-table") if row["at"] == "A"]
    assert [(row["destination"], row["go to"], row["go to kind"]) for row in from_a] == [
        ("B", "B", "station"),
        ("C", "", "no way"),
        ("D", "", "no way"),
    ]


def test_past_its_limit_the_stops_of_a_loop_share_their_spare_rows(monkeypatch):
    case = with_docks_and_periods(1, True)
    whole = csv_rows(*case, "routing-table")
    monkeypatch.setattr(routing, "MOST_ROWS", len(whole) // 2)
    rows = checked_table(*case)
    assert len(rows) < len(whole)
    assert sum(row["at kind"] == "any" for row in rows) == 4 * 12


def test_a_large_plants_workbook_keeps_to_todays_flows_and_says_so(monkeypatch):
    assert len(sheets_of(*three_in_a_row())["Routing table"]) == 1 + 54
    monkeypatch.setattr(files, "_MOST_ROUTING_ROWS", 50)
    sheets = sheets_of(*three_in_a_row())
    assert len(sheets["Routing table"]) == 1 + 3
    assert ".routing.csv" in dict(sheets["Summary"])["Routing table"]
