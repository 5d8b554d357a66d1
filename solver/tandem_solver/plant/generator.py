"""Random instances by the recipe of Miandoabchi and Zanjirani Farahani (their section 4.1)."""

import numpy as np

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.limits import MAX_FLOWS, MAX_STATIONS, MIN_STATIONS
from tandem_solver.schema.plant.instance import Instance

# The paper does not give its floor's size. With this one, its plants and ours need about as many vehicles.
FLOOR_METRES = 100
SPOTS_PER_METRE = 10
RATES = (0.05, 0.3)
VEHICLE = {"speed": 0.25, "pickup_time": 12, "dropoff_time": 12}


def generate(stations: int, density: float = 0.25, seed: int = 0) -> Instance:
    """Stations at random spots on a 100 m square, with a flow for the share `density` of ordered pairs."""
    _check(stations, density, seed)
    random = np.random.default_rng(seed)
    side = FLOOR_METRES * SPOTS_PER_METRE + 1
    spots = random.choice(side * side, size=stations, replace=False).tolist()
    pairs = random.choice(stations * (stations - 1), size=_flow_count(stations, density), replace=False)
    sources, others = np.divmod(np.sort(pairs), stations - 1)
    targets = others + (others >= sources)
    rates = random.uniform(*RATES, size=len(pairs)).round(3)
    ids = [f"S{number}" for number in range(1, stations + 1)]
    return Instance.model_validate(
        {
            "name": f"generated-{stations}-{density:g}-{seed}",
            "vehicle": VEHICLE,
            "stations": [
                {"id": name, "x": spot // side / SPOTS_PER_METRE, "y": spot % side / SPOTS_PER_METRE}
                for name, spot in zip(ids, spots, strict=True)
            ],
            "flows": [
                {"from": ids[source], "to": ids[target], "rate": rate}
                for source, target, rate in zip(
                    sources.tolist(), targets.tolist(), rates.tolist(), strict=True
                )
            ],
        }
    )


def _flow_count(stations: int, density: float) -> int:
    return round(density * stations * (stations - 1))


def _check(stations: int, density: float, seed: int) -> None:
    problems = []
    if not (isinstance(stations, int | np.integer) and MIN_STATIONS <= stations <= MAX_STATIONS):
        wanted = f"a whole number from {MIN_STATIONS} to {MAX_STATIONS:,}"
        problems.append(Problem("/stations", f"Give {wanted}, not {stations!r}."))
    if not (isinstance(density, int | float) and 0 <= density <= 1):
        problems.append(Problem("/density", f"Give a share from 0 to 1, not {density!r}."))
    if not problems and (flows := _flow_count(stations, density)) > MAX_FLOWS:
        highest = MAX_FLOWS * 1000 // (stations * (stations - 1)) / 1000
        detail = f"That makes {flows:,} flows, and the limit is {MAX_FLOWS:,}. Give at most {highest:g}."
        problems.append(Problem("/density", detail))
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        problems.append(Problem("/seed", f"Give a whole number, 0 or more, not {seed!r}."))
    if problems:
        raise InputError(*problems)
