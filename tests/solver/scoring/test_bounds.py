import pytest

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options
from tandem_solver.scoring.bounds import peak_bound, station_floors
from tandem_solver.solving.evaluation import evaluate
from tests.plants import instance_of, load, plant_of
from tests.solver.brute_force import BEST_KNOWN, BruteForce, brute_force, small_instance

ROUNDING = 1 + 1e-9


def bound_of(data, loop_count, **options):
    instance = instance_of(data)
    return peak_bound(Plant(instance), resolve_options(instance, Options(**options)), loop_count)


@pytest.mark.parametrize("seed", range(8))
def test_no_valid_design_is_below_the_zone_bound(seed):
    for loop_count in range(2, 7):
        for singletons in (0, 1, 2, 7):
            if designs := brute_force(seed).workloads(loop_count, max_singletons=singletons):
                bound = bound_of(small_instance(seed), loop_count, transit=False, max_singletons=singletons)
                assert bound <= min(map(max, designs)) * ROUNDING


@pytest.mark.parametrize("seed", range(8))
def test_no_loop_is_below_the_floor_of_one_of_its_stations(seed):
    plant, model = Plant(instance_of(small_instance(seed))), brute_force(seed)
    options = resolve_options(plant.instance, Options(transit=False))
    floors = dict(zip(plant.ids, station_floors(plant, options), strict=True))
    loops = {loop for count in (2, 3) for design in model.designs(count, max_singletons=7) for loop in design}
    assert loops
    assert all(floors[station] <= model.workload(loop) * ROUNDING for loop in loops for station in loop)


@pytest.mark.parametrize("seed", range(4))
def test_no_network_is_below_the_transit_bound(seed):
    instance = instance_of(data := small_instance(seed, stations=6))
    for loop_count in (2, 3):
        designs = [Design(loops=list(map(sorted, loops))) for loops in BruteForce(data).designs(loop_count)]
        peaks = [evaluate(instance, design).scenarios[0].network.peak for design in designs]
        assert 0 < bound_of(data, loop_count, transit=True) <= min(peaks) * ROUNDING


def test_the_bound_is_below_every_best_known_peak_and_not_far_below():
    shares = [bound_of(load(c["instance"]), c["loop_count"], transit=False) / c["peak"] for c in BEST_KNOWN]
    assert max(shares) <= 1 + 1e-6
    assert sum(shares) / len(shares) > 0.5


def test_the_bound_counts_flows_that_must_be_cut():
    square = {"A": (0, 0), "B": (1e-3, 0), "C": (1e-3, 1e-3), "D": (0, 1e-3)}
    data = plant_of(square, [(a, b, 1) for a in square for b in square if a < b])
    # Six loads of 30 s would be three for each vehicle. But each half of the square takes part in five.
    assert bound_of(data, 2) == pytest.approx(5 * 30 / 3600, rel=1e-3)


def test_stations_at_one_spot_have_one_floor():
    data = plant_of(
        {"A": (0, 0), "B": (0, 0), "C": (50, 0), "D": (90, 0)},
        [("A", "B", 60), ("C", "A", 24), ("B", "D", 12)],
    )
    instance = instance_of(data)
    assert station_floors(Plant(instance), resolve_options(instance)) == pytest.approx([0.8, 0.8, 0.2, 0.1])


def test_without_flow_the_bound_is_zero():
    assert bound_of(plant_of({"A": (0, 0), "B": (9, 0), "C": (5, 5)}), 2) == 0
