"""The simulation against queueing theory and the workload model, on networks from `evaluate`."""

import json
import math
import random
from collections import defaultdict

import pytest

from tandem_solver.errors import InputError
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation, SimulationOptions
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.replications import simulate
from tandem_solver.simulation.settings import DEFAULT_TRIPS, resolve_simulation
from tandem_solver.solving.evaluation import evaluate
from tests.plants import DATA
from tests.simulation.scenarios import by_id

FIVE = {"A": (0, 0), "B": (40, 0), "C": (30, 30), "D": (70, 10), "E": (90, 40)}
FIVE_FLOWS = {"AB": 6, "BC": 3, "CD": 4, "DE": 5, "EA": 2}
FIVE_LOOPS = ["ABC", "DE"]


def network(stations, flows, loops, *, scale=1.0, speed=1.0, handling=15.0):
    """Stations have one-letter names, so that "AB" is a flow and "ABC" a loop."""
    instance = parse(
        Instance,
        {
            "vehicle": {"speed": speed, "pickup_time": handling, "dropoff_time": handling},
            "stations": [{"id": name, "x": x, "y": y} for name, (x, y) in stations.items()],
            "flows": [{"from": a, "to": b, "rate": rate * scale} for (a, b), rate in flows.items()],
        },
    )
    return instance, evaluate(instance, parse(Design, {"loops": [list(s) for s in loops]})).scenarios[0]


def at_peak(peak, stations, flows, loops):
    return network(stations, flows, loops, scale=peak / network(stations, flows, loops)[1].network.peak)


def three_in_a_row(seed):
    """Three loops of four stations with lopsided flows. The middle one carries transit."""
    draw = random.Random(seed)
    loops = ["ABCD", "EFGH", "IJKL"]
    stations = {
        name: (60 * column + draw.uniform(0, 40), draw.uniform(0, 40))
        for column, loop in enumerate(loops)
        for name in loop
    }
    flows = {"".join(draw.sample(sorted(stations), 2)): draw.uniform(1, 5) for _ in range(14)}
    return stations, flows | {"AL": 3}, loops


def run(plant, **settings):
    return simulate(*plant, SimulationOptions(**settings))


def model_intervals(scenario):
    """C_i = X / (1 - loaded - phi_i + pickups_i X) for each station and transfer end, at 1 m/s."""
    places = {
        (name, loop.id): offset
        for loop in scenario.loops
        for name, offset in zip(loop.stations, loop.offsets, strict=True)
    }
    home = dict(places.keys())
    transfers = by_id(scenario.network.transfers)
    places |= {(t.id, end.loop): end.offset for t in transfers.values() for end in t.ends}
    laps = {loop.id: loop.length for loop in scenario.loops}
    points = {place: round(offset, 6) % round(laps[place[1]], 6) for place, offset in places.items()}

    pickups, surplus = defaultdict(float), defaultdict(float)
    for route in scenario.network.routes:
        start, loop = route.source, home[route.source]
        for end in [*route.via, route.target]:
            pickups[loop, points[start, loop]] += route.rate / 3600
            surplus[loop, points[start, loop]] -= route.rate / 3600
            surplus[loop, points[end, loop]] += route.rate / 3600
            if end in transfers:
                start, loop = end, next(e.loop for e in transfers[end].ends if e.loop != loop)

    intervals = {}
    for (name, loop), point in points.items():
        figures, lap = by_id(scenario.network.loops)[loop], laps[loop]
        turn = 1 if figures.direction == "forward" else -1
        phi = sum(rate * (turn * (point - at) % lap) for (on, at), rate in surplus.items() if on == loop)
        loaded = figures.own + figures.transit
        intervals[name, loop] = lap / (1 - loaded - phi + pickups[loop, point] * lap)
    return intervals


@pytest.mark.parametrize(("seed", "arrivals"), [(1, "poisson"), (2, "poisson"), (3, "even")])
def test_loaded_shares_and_inspection_intervals_are_within_3_percent_of_the_model(seed, arrivals):
    plant = at_peak(0.7, *three_in_a_row(seed))
    expected = plant[1].network.loops
    assert any(loop.transit for loop in expected)
    simulation = run(plant, hours=200, warmup_hours=5, replications=3, arrivals=arrivals)
    assert {loop.id: loop.loaded.mean for loop in simulation.loops} == pytest.approx(
        {loop.id: loop.own + loop.transit for loop in expected}, rel=0.03
    )
    buffers = simulation.stations + simulation.transfers
    assert {(b.id, b.loop): b.inspection_interval.mean for b in buffers} == pytest.approx(
        model_intervals(plant[1]), rel=0.03
    )


@pytest.mark.parametrize("arrivals", ["poisson", "even"])
def test_a_network_at_0_9_keeps_up(arrivals):
    plant = at_peak(0.9, *three_in_a_row(4))
    simulation = run(plant, hours=100, arrivals=arrivals)
    assert simulation.verdict == "keeps_up"
    assert simulation.throughput.mean == pytest.approx(sum(plant[0].rates().values()), rel=0.03)


@pytest.mark.parametrize("arrivals", ["poisson", "even"])
def test_a_network_at_1_1_falls_behind_in_its_overloaded_loop(arrivals):
    plant = at_peak(1.1, *three_in_a_row(4))
    simulation = run(plant, hours=100, arrivals=arrivals)
    busiest = max(plant[1].network.loops, key=lambda loop: loop.workload).id
    behind = [loop.id for loop in simulation.loops if loop.verdict == "falls_behind"]
    assert simulation.verdict == "falls_behind"
    assert busiest in behind
    assert all(by_id(plant[1].network.loops)[name].workload > 1 for name in behind)
    assert busiest in simulation.summary


def test_an_overloaded_vehicle_that_empties_its_queues_in_turn_falls_behind():
    # Only an empty vehicle moves on, so it stays with A and B until both are empty while C and D fill up.
    stations = {"A": (0, 0), "B": (5, 0), "C": (60, 0), "D": (65, 0)}
    plant = at_peak(1.1, stations, {"AB": 1, "BA": 1, "CD": 1, "DC": 1}, ["ABCD"])
    assert run(plant, hours=60).verdict == "falls_behind"


def test_a_design_over_the_limit_that_keeps_up_is_told_how_both_are_true():
    simulation = run(at_peak(0.8, FIVE, FIVE_FLOWS, FIVE_LOOPS), hours=40)
    assert (simulation.verdict, simulation.over_limit) == ("keeps_up", ["L1"])
    assert "keeps up, but loop L1 is over the workload limit of 70%" in simulation.summary
    assert "only at 100% or more" in simulation.summary
    (warning,) = simulation.warnings
    assert (warning.code, warning.loops) == ("over_limit", ["L1"])
    assert "workload of 80.0%" in warning.message
    assert "fall behind with 25.0% more" in warning.message


def test_the_limit_is_the_one_that_the_design_was_judged_by():
    instance, _ = at_peak(0.8, FIVE, FIVE_FLOWS, FIVE_LOOPS)
    design = {"loops": [list(loop) for loop in FIVE_LOOPS]}
    for limit, over in (0.85, []), (0.45, ["L1", "L2"]):
        scenario = evaluate(instance, design, {"max_workload": limit}).scenarios[0]
        assert run((instance, scenario), hours=1).over_limit == over


def test_a_scenario_of_release_0_1_gives_the_figures_that_it_gave_then():
    stored = json.loads((DATA / "stored" / "0.1.0" / "answers.json").read_text())["simulated"]
    then, result = stored["simulation"], Result.model_validate(stored["result"])
    now = simulate(stored["instance"], result.scenario(), then["options"]).model_dump()
    assert _rounded(now | {"solver_version": then["solver_version"]}) == _rounded(then)


def _rounded(data):
    return json.loads(json.dumps(data), parse_float=lambda text: f"{float(text):.9g}")


def test_a_run_that_uses_nothing_new_echoes_only_the_settings_that_release_0_1_knows():
    echoed = run(network(FIVE, FIVE_FLOWS, FIVE_LOOPS), hours=1).model_dump()["options"]
    assert echoed.keys() == {"hours", "warmup_hours", "replications", "arrivals", "conveyor_speed", "seed"}


@pytest.mark.parametrize("hours", [0.01, 0.5, 3, 10])
@pytest.mark.parametrize(("peak", "wrong"), [(0.9, "falls_behind"), (1.1, "keeps_up")])
def test_a_short_run_gives_no_wrong_verdict(peak, wrong, hours):
    plant = at_peak(peak, FIVE, FIVE_FLOWS, FIVE_LOOPS)
    assert wrong not in {run(plant, hours=hours, seed=seed).verdict for seed in range(5)}


ONE_SPOT = {"A": (0, 0), "B": (0, 0), "C": (50, 0), "D": (50, 20)}


def test_a_loop_of_length_0_is_an_m_d_1_queue():
    simulation = run(network(ONE_SPOT, {"AB": 60}, ["AB", "CD"]), hours=80)
    station = by_id(simulation.stations)["A"]
    # Busy half of the time, 30 s for each load: Pollaczek and Khinchine give a wait of 15 s.
    assert station.wait.mean == pytest.approx(15, rel=0.08)
    assert simulation.lead_time.mean == pytest.approx(station.wait.mean + 30, rel=0.001)
    assert station.places == 3 < station.most_places
    assert station.inspection_interval is None


def test_evenly_spaced_loads_never_queue_for_a_vehicle_that_is_there():
    simulation = run(network(ONE_SPOT, {"AB": 100}, ["AB", "CD"]), hours=2, arrivals="even")
    station = by_id(simulation.stations)["A"]
    assert (station.wait.mean, station.places, station.most_places, station.loads) == (0, 1, 1, 1000)


def test_a_rare_load_waits_half_a_lap_in_each_loop_and_rides_the_conveyor():
    # Laps of 140 s and 100 s would keep the two vehicles in step.
    plant = network(FIVE | {"E": (90, 40.37)}, {"AE": 0.05}, FIVE_LOOPS)
    simulation = run(plant, hours=8000, conveyor_speed=0.1)
    at_d = next(end for end in simulation.transfers if end.loads)
    waits = by_id(simulation.stations)["A"].wait.mean, at_d.wait.mean
    assert waits == pytest.approx((70, 50.37), rel=0.05)
    (flow,) = simulation.flows
    moving = (40 + 30) + math.dist(FIVE["B"], FIVE["D"]) / 0.1 + (50.37 + 30)
    assert (flow.source, flow.target) == ("A", "E")
    assert flow.lead_time.mean == pytest.approx(sum(waits) + moving, rel=0.001)


def test_idle_vehicles_circle_without_an_event_for_each_lap():
    simulation = run(network(FIVE, {"AB": 0}, FIVE_LOOPS, speed=1000), hours=100_000)
    assert simulation.verdict == "keeps_up"
    assert simulation.lead_time is None
    assert {s.id: s.inspection_interval.mean for s in simulation.stations} == pytest.approx(
        {"A": 0.14, "B": 0.14, "C": 0.14, "D": 0.1, "E": 0.1}
    )


def test_trips_that_take_no_time_end():
    simulation = run(network(ONE_SPOT, {"AB": 50, "BA": 50}, ["AB", "CD"], handling=0), hours=2)
    assert (simulation.verdict, simulation.lead_time.mean) == ("keeps_up", 0)


def test_confidence_intervals_cover_the_true_loaded_share_about_95_times_in_100():
    plant = network(FIVE, FIVE_FLOWS, FIVE_LOOPS)
    shares = [by_id(run(plant, hours=4, seed=seed).loops)["L1"].loaded for seed in range(100)]
    true = by_id(plant[1].network.loops)["L1"].own
    assert 88 <= sum(share.low < true < share.high for share in shares) <= 99


def test_the_seed_decides_every_figure_and_json_keeps_them():
    plant = network(FIVE, FIVE_FLOWS, FIVE_LOOPS)
    first = run(plant, hours=5, seed=1)
    assert Simulation.model_validate_json(first.model_dump_json()) == run(plant, hours=5, seed=1)
    assert first.lead_time != run(plant, hours=5, seed=2).lead_time


@pytest.mark.parametrize(("stop_at", "finished"), [(0.0, 0), (0.3, 1), (0.7, 3)])
def test_a_stopped_run_reports_the_replications_that_had_ended(stop_at, finished):
    seen = [0.0]
    simulation = simulate(
        *network(FIVE, FIVE_FLOWS, FIVE_LOOPS),
        SimulationOptions(hours=20),
        should_stop=lambda: seen[-1] >= stop_at,
        on_progress=seen.append,
    )
    assert seen == sorted(seen)
    assert (simulation.stopped_early, simulation.replications) == (True, finished)
    assert len(simulation.stations) == (5 if finished else 0)
    assert (simulation.lead_time is not None and simulation.lead_time.low is not None) == (finished > 1)


def test_a_run_that_is_too_long_is_refused_with_the_hours_that_would_do():
    plant = network(FIVE, FIVE_FLOWS, FIVE_LOOPS)
    with pytest.raises(InputError, match=r"/hours: The run is too long.* at most 76000 hours"):
        run(plant, hours=100_000)
    assert resolve_simulation(plant[1], SimulationOptions(hours=76_000, warmup_hours=0)).hours == 76_000


def test_a_very_busy_plant_gets_fewer_hours_by_default():
    _, scenario = network(FIVE, FIVE_FLOWS, FIVE_LOOPS, scale=1000)
    hours = resolve_simulation(scenario, SimulationOptions()).hours
    assert 0.9 * DEFAULT_TRIPS < hours * 5 * 26_000 <= DEFAULT_TRIPS


def test_a_scenario_of_another_instance_is_refused():
    instance, _ = network(FIVE, FIVE_FLOWS, FIVE_LOOPS, scale=2)
    _, scenario = network(FIVE, FIVE_FLOWS, FIVE_LOOPS)
    with pytest.raises(InputError, match="From 'A' to 'B' the scenario routes 6 loads an hour, not 12"):
        simulate(instance, scenario)


def test_a_design_whose_loops_overlap_is_refused_with_its_violation():
    with pytest.raises(InputError, match=r"no network of transfers to simulate.*L1"):
        run(network(FIVE, FIVE_FLOWS, ["AE", "BCD"]))


@pytest.mark.parametrize(
    "settings",
    [
        {"hours": 0},
        {"replications": 1},
        {"arrivals": "bursty"},
        {"conveyor_speed": 0},
        {"hour": 8},
        {"shared_fleet": 0},
        {"pause_minutes": 0},
        {"trace_minutes": 31},
    ],
)
def test_a_bad_setting_is_named(settings):
    with pytest.raises(InputError, match=f"^/{next(iter(settings))}: "):
        parse(SimulationOptions, settings)
