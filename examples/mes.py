"""What an MES does: send routings and order volumes, get a design, and plan again for next week.

Start `tandem serve`, then run `python examples/mes.py`. TANDEM_URL and TANDEM_API_KEY name another service.
"""

import os

from tandem_cli.client import Client

HOURS_A_WEEK = 80
MAX_MOVES = 2

# Master data: where each station is, in metres.
STATIONS = {
    "Sheet store": (0, 0),
    "Laser": (5, 30),
    "Deburring": (30, 35),
    "Press brake": (35, 0),
    "Welding": (60, 30),
    "Powder coat": (65, 0),
    "Dispatch": (90, 5),
    "Packing": (95, 35),
    "Seamer": (125, 30),
    "Roller": (130, 0),
    "Punch": (155, 30),
    "Coil store": (160, 0),
}
# Master data: each product's units on one pallet, and its steps on the way to dispatch.
PRODUCTS = {
    "Cabinet": (4, ["Sheet store", "Laser", "Deburring", "Press brake", "Welding", "Powder coat", "Packing"]),
    "Bracket": (200, ["Sheet store", "Laser", "Press brake", "Powder coat"]),
    "Duct": (10, ["Coil store", "Punch", "Roller", "Seamer", "Packing"]),
}
# Units ordered.
THIS_WEEK = {"Cabinet": 1400, "Bracket": 24_000, "Duct": 2000}
NEXT_WEEK = {"Cabinet": 700, "Bracket": 16_000, "Duct": 5000}


def instance(orders):
    return {
        "name": "Sheet metal shop",
        "vehicle": {"speed": 1.0, "pickup_time": 20, "dropoff_time": 20},
        "stations": [{"id": name, "x": x, "y": y} for name, (x, y) in STATIONS.items()],
        "routings": [
            {
                "product": product,
                "rate": orders[product] / HOURS_A_WEEK,
                "units_per_load": units_per_load,
                "stations": [*steps, "Dispatch"],
            }
            for product, (units_per_load, steps) in PRODUCTS.items()
        ],
    }


def plan(client, orders, options, reference):
    """The selected scenario. The reference finds the job again, in the API and on the web page."""
    job = client.wait(client.submit(instance(orders), options, reference=reference).id)
    result = client.result(job.id)
    if result.selection is None:
        raise SystemExit(result.summary)
    print(f"{reference}: {result.summary}")
    return result.scenario()


def main():
    url = os.environ.get("TANDEM_URL", "http://127.0.0.1:8000")
    with Client(url, os.environ.get("TANDEM_API_KEY")) as client:
        installed = plan(client, THIS_WEEK, {}, "week 14")
        for loop in installed.loops:
            print(f"  {loop.id}: {', '.join(loop.stations)}")

        # All that the MES has to keep. With the ids, loops keep their names from week to week.
        design = {"loops": [{"id": loop.id, "stations": loop.stations} for loop in installed.loops]}

        unchanged = client.evaluate(instance(NEXT_WEEK), design).scenarios[0]
        print(f"week 15 with no change: the busiest vehicle has a workload of {unchanged.value:.2f}.")

        replanned = plan(client, NEXT_WEEK, {"start": design, "max_moves": MAX_MOVES}, "week 15")
        for move in replanned.moves:
            print(f"  Move {move.station} from {move.from_loop} to {move.to_loop}.")


if __name__ == "__main__":
    main()
