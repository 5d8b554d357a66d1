import pytest

from tandem_solver.errors import InputError
from tandem_solver.plant.generator import generate


@pytest.mark.parametrize(
    ("stations", "density", "flows"), [(10, 0.2, 18), (50, 0.5, 1225), (3, 1, 6), (4, 0, 0)]
)
def test_an_instance_follows_the_recipe(stations, density, flows):
    instance = generate(stations, density, seed=3)

    spots = {(station.x, station.y) for station in instance.stations}
    assert len(spots) == stations
    assert all(0 <= x <= 100 and 0 <= y <= 100 for x, y in spots)
    assert len(instance.flows) == len(instance.rates()) == flows
    assert all(0.05 <= flow.rate <= 0.3 for flow in instance.flows)
    assert instance.vehicle.model_dump() == {"speed": 0.25, "pickup_time": 12, "dropoff_time": 12}


def test_the_seed_decides_the_instance():
    assert generate(12, seed=1) == generate(12, seed=1)
    assert generate(12, seed=1).stations != generate(12, seed=2).stations


@pytest.mark.parametrize(
    ("arguments", "pointer", "words"),
    [
        ((2,), "/stations", "from 3 to 2,000"),
        ((10**9,), "/stations", "from 3 to 2,000"),
        ((7.5,), "/stations", "whole number"),
        ((10, 25), "/density", "from 0 to 1"),
        ((10, float("nan")), "/density", "from 0 to 1"),
        ((2000, 0.25), "/density", "at most 0.125"),
        ((10, 0.25, -1), "/seed", "0 or more"),
    ],
)
def test_a_bad_argument_is_named(arguments, pointer, words):
    with pytest.raises(InputError, match=words) as caught:
        generate(*arguments)
    assert [problem.pointer for problem in caught.value.problems] == [pointer]
