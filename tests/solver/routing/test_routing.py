"""How good the routings are, and how they stop."""

import json
from itertools import count

import highspy
import pytest

from benchmarks.routing_program import least_peak
from tandem_solver.routing import careful
from tandem_solver.routing.work import routing_seconds
from tandem_solver.runtime.clock import Clock
from tests.plants import DATA, load, plant_of, scattered
from tests.solver.networks import Built, cut_up

# Two ways from A to D: through the loop of B, or through the longer loop of C.
DIAMOND = {"A": (0, 0), "D": (100, 0), "B1": (25, 20), "B2": (75, 20), "C1": (20, -20), "C2": (80, -20)}
DIAMOND_LOOPS = [["A"], ["B1", "B2"], ["C1", "C2"], ["D"]]


def diamond(*flows):
    return Built(plant_of(DIAMOND, flows), DIAMOND_LOOPS, max_singletons=2)


def tangle(seed=0):
    data = scattered(seed, 30)
    return Built(data, cut_up(data, 9, seed))


def test_a_flow_is_split_so_that_two_ways_are_equally_busy():
    network = diamond(("A", "D", 28)).network()
    # A load takes 130 s of the shorter loop's time and 150 s of the longer one's.
    assert sorted(route.rate for route in network.routes) == pytest.approx([13, 15])
    assert network.peak == pytest.approx(15 * 130 / 3600)


@pytest.mark.parametrize("is_careful", [False, True])
def test_no_flow_is_split_or_sent_the_long_way_to_even_out_light_loops(is_careful):
    positions = DIAMOND | {"E": (200, 0), "F": (300, 0)}
    data = plant_of(positions, [("A", "D", 5), ("D", "A", 5), ("E", "F", 10)])
    network = Built(data, [*DIAMOND_LOOPS, ["E", "F"]], max_singletons=2).network(is_careful)
    assert len(network.routes) == 3
    assert network.loops[2].workload == 0


def test_the_quick_routing_moves_whole_flows_off_the_peak():
    network = diamond(("A", "D", 5), ("B1", "B2", 10)).network(careful=False)
    assert [loop.workload * 3600 for loop in network.loops[1:3]] == pytest.approx([1300, 750])


@pytest.mark.parametrize("seed", range(8))
def test_the_careful_routing_is_within_a_percent_of_the_linear_program_and_beats_the_quick_one(seed):
    data = scattered(seed, 18, grid=6 if seed % 2 else None)
    built = Built(data, cut_up(data, 4 + seed // 2, seed))
    least = least_peak(data, built.layout)
    peak = built.network().peak
    assert least * (1 - 1e-3) <= peak <= min(least * 1.01, built.network(careful=False).peak * (1 + 1e-9))


@pytest.mark.parametrize("name", ["random-30-0.25-1", "random-40-0.25-1", "shop-48-1"])
def test_the_careful_routing_reaches_the_best_known_peaks(name):
    case = next(
        c for c in json.loads((DATA / "best_known_transit.json").read_text()) if c["instance"] == name
    )
    assert Built(load(name), case["routes"]).network().peak == pytest.approx(case["peak"], rel=2e-3)


@pytest.mark.parametrize("scale", [1e-9, 1e6])
def test_the_unit_of_the_rates_does_not_matter(scale):
    built = tangle()
    data = built.data | {"flows": [flow | {"rate": flow["rate"] * scale} for flow in built.data["flows"]]}
    assert Built(data, cut_up(data, 9)).network().peak == pytest.approx(
        built.network().peak * scale, rel=2e-3
    )


def test_a_routing_that_is_stopped_keeps_its_best_and_stays_exact():
    built, peaks = tangle(), []
    for looks in (0, 5, 21, 24, 30):
        clock = Clock(should_stop=lambda calls=count(), looks=looks: next(calls) >= looks)  # noqa: B008
        network = built.network(clock=clock)
        assert clock.cancelled
        assert built.faults(network) == []
        peaks.append(network.peak)
    assert peaks[0] == built.network(careful=False).peak
    assert max(peaks) == peaks[0] > peaks[-1]


@pytest.mark.parametrize(("limit", "value"), [("MAX_FREE_FLOWS", 20), ("PROGRAM_WORK", 1e5)])
def test_a_routing_past_its_limits_stays_exact(monkeypatch, limit, value):
    built = tangle(1)
    unlimited = built.network().peak
    monkeypatch.setattr(careful, limit, value)
    network = built.network()
    assert built.faults(network) == []
    assert unlimited < network.peak <= built.network(careful=False).peak


def test_a_small_design_is_expected_to_be_routed_at_once_and_a_large_one_not():
    assert routing_seconds(50, 600, 12, careful=True) < 1 < routing_seconds(500, 5000, 120, careful=True)
    assert (
        routing_seconds(500, 5000, 120, careful=False)
        < 1
        < routing_seconds(2000, 500_000, 200, careful=False)
    )


def test_the_callers_own_use_of_highs_with_more_threads_changes_nothing():
    expected = tangle().network()
    highspy.Highs.resetGlobalScheduler(True)
    theirs = highspy.Highs()
    theirs.setOptionValue("output_flag", False)
    theirs.setOptionValue("threads", 3)
    theirs.addVar(0, 1)
    assert theirs.run() == highspy.HighsStatus.kOk
    assert tangle().network() == expected
