"""The routing table, run the way a controller would."""

from collections import defaultdict

import pytest

from tandem_solver.schema.job.result import FlowRoute
from tandem_solver.solving.sweep import solve
from tests.exports.results import csv_rows, evaluated, three_in_a_row
from tests.plants import instance_of, plant_of, scattered


def controlled(rows, instance, period=None):
    """Loads per hour on each flow's trips when nothing but the table steers them."""
    rules = defaultdict(list)
    for row in rows:
        if row["period"] == (period or ""):
            rules[row["loop"], row["at kind"], row["at"], row["destination"], row["origin"]].append(row)
    assert not [key for key in rules if key[-1] and (*key[:-1], "") in rules]
    home = {row["at"]: row["loop"] for row in rows if row["at kind"] == "station"}
    carried = defaultdict(float)
    for (origin, destination), rate in instance.rates(period).items():
        waiting = [((home[origin], "station", origin) if origin in home else ("", "hub", origin), rate)]
        while waiting:
            stop, rate = waiting.pop()
            rule = rules.get((*stop, destination, origin)) or rules[*stop, destination, ""]
            assert sum(float(row["share"]) for row in rule) == pytest.approx(1)
            for row in rule:
                part = rate * float(row["share"])
                if stop[0]:
                    carried[origin, destination, stop[0], stop[2], row["go to"]] += part
                if row["next loop"] and part > 1e-12:
                    waiting.append(((row["next loop"], row["go to kind"], row["go to"]), part))
    return carried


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
    rows, (scenario,) = csv_rows(instance, result, "routing-table"), result.scenarios
    networks = {period.name: period.network for period in scenario.periods} or {None: scenario.network}
    for period, network in networks.items():
        assert controlled(rows, instance, period) == pytest.approx(planned(instance, scenario, network))
    return rows


def rerouted(*routes):
    """L1 leads to L2, and from there L4 is reached directly or by way of L3."""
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
    rows = checked_table(instance_of(plant_of(positions, [(a, "H", rate) for a, rate, _ in routes])), result)
    parting = [row for row in rows if (row["loop"], row["at"]) == ("L2", name["12"])]
    return sorted((row["origin"], row["next loop"], float(row["share"])) for row in parting)


def test_it_says_where_to_go_at_each_stop():
    assert [list(row.values()) for row in checked_table(*three_in_a_row())] == [
        ["", "L1", "A", "station", "F", "", "T1", "transfer", "L2", "1.0", "10.0"],
        ["", "L2", "T1", "transfer", "F", "", "T2", "transfer", "L3", "1.0", "10.0"],
        ["", "L3", "T2", "transfer", "F", "", "F", "station", "", "1.0", "10.0"],
    ]


def test_flows_that_go_on_together_share_one_rule():
    assert rerouted(("A", 3, "12 24"), ("B", 1, "12 24")) == [("", "L4", 1)]


def test_whole_flows_that_part_ways_are_told_apart_by_their_origin():
    assert rerouted(("A", 3, "12 24"), ("B", 1, "12 23 34")) == [("A", "L4", 1), ("B", "L3", 1)]


def test_a_split_flow_has_shares():
    assert rerouted(("A", 3, "12 24"), ("A", 1, "12 23 34")) == [("", "L3", 0.25), ("", "L4", 0.75)]


@pytest.mark.parametrize(("seed", "split_flows"), [(1, True), (2, True), (3, False)])
def test_the_table_alone_carries_every_flow_as_planned_with_docks_and_periods(seed, split_flows):
    plant = scattered(seed, 12)
    periods = {"day": plant.pop("flows"), "night": scattered(seed + 9, 12)["flows"]}
    plant["periods"] = [{"name": name, "flows": flows} for name, flows in periods.items()]
    plant["stations"][0] |= {"id": "North", "dock_of": "S0"}
    plant["stations"].append({"id": "South", "x": 101, "y": -1, "dock_of": "S0"})
    result = solve(plant, {"loops": 4, "effort": 0.02, "split_flows": split_flows, "max_workload": 1})
    rows = checked_table(instance_of(plant), result)
    assert {row["period"] for row in rows} == set(periods)
    assert {row["go to"] for row in rows if row["at kind"] == "hub"} & {"North", "South"}
    assert split_flows or {row["share"] for row in rows} == {"1.0"}
    assert {row["period"] for row in csv_rows(plant, result, "routing-table", period="night")} == {"night"}
