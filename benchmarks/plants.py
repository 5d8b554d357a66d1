"""Fresh plants of the usual kinds, which no search was tuned on."""

import math
import random
from collections import Counter

from benchmarks.cases import stored_instance
from tandem_solver import Instance, generate
from tandem_solver.plant.example import example_instance
from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles


def job_shop(size: int, seed: int) -> Instance:
    """Stations in clusters, and products that mostly go on to a station nearby."""
    rng, side = random.Random(f"shop-{size}-{seed}"), 22 * size**0.5
    centres = [(rng.uniform(0, 1.5 * side), rng.uniform(0, side / 1.5)) for _ in range(size // 6)]
    at = {
        f"W{number + 1}": tuple(round(rng.gauss(axis, 14), 1) for axis in rng.choice(centres))
        for number in range(size)
    }
    rates = Counter()
    for _ in range(size // 2):
        here, rate = rng.choice(list(at)), round(rng.uniform(0.5, 3), 2)
        for _ in range(rng.randint(3, 7)):
            others = [name for name in at if name != here]
            (there,) = rng.choices(others, [(10 + math.dist(at[here], at[name])) ** -2.5 for name in others])
            rates[here, there] += rate
            here = there
    return Instance.model_validate(
        {
            "stations": [{"id": name, "x": x, "y": y} for name, (x, y) in at.items()],
            "flows": [{"from": a, "to": b, "rate": round(rate, 2)} for (a, b), rate in sorted(rates.items())],
            "vehicle": {"speed": 1.0, "pickup_time": 15, "dropoff_time": 15},
        }
    )


def job_shop_on_aisles(size: int, seed: int) -> Instance:
    """The same, with aisles drawn round its stations."""
    return drawn_aisles(job_shop(size, seed))


def plant(name: str) -> Instance | None:
    """An example, a stored instance, or a fresh shop-N-SEED, hall-N-SEED or random-N-DENSITY-SEED."""
    kind, *figures = name.split("-")
    if kind == "gearbox":
        return example_instance(name)
    if found := stored_instance(name):
        return found
    if kind == "shop":
        return job_shop(*map(int, figures))
    if kind == "hall":
        return job_shop_on_aisles(*map(int, figures))
    if kind == "random":
        return generate(int(figures[0]), float(figures[1]), int(figures[2]))
    print(f"Skipped {name}: name its folder in TANDEM_TEST_INSTANCES or TANDEM_TEST_AISLES.")
    return None
