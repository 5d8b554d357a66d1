"""What an MES does: send routings and order volumes, get a design, and plan again for next week.

Start `tandem serve`, then run `python examples/mes.py`. TANDEM_URL and TANDEM_API_KEY name another service.
"""

import os

from tandem_cli.client import Client

HOURS_A_WEEK = 80
MAX_MOVES = 2

# Master data: where each station is, in metres.
STATIONS = {
    "Goods in": (0, 20),
    "Laser": (15, 0),
    "Punch": (15, 40),
    "Deburring": (35, 20),
    "Press brake": (55, 0),
    "Roller": (55, 40),
    "Welding 1": (75, 5),
    "Welding 2": (75, 35),
    "Powder coat": (100, 0),
    "Assembly": (105, 40),
    "Packing": (125, 30),
    "Dispatch": (130, 10),
}
# Master data: each product's units on one pallet, and its steps between goods in and dispatch.
PRODUCTS = {
    "Cabinet": (4, ["Laser", "Deburring", "Press brake", "Welding 1", "Powder coat", "Assembly", "Packing"]),
    "Duct": (10, ["Punch", "Roller", "Welding 2", "Packing"]),
    "Bracket": (200, ["Punch", "Deburring", "Press brake", "Powder coat", "Packing"]),
}
# Units ordered.
THIS_WEEK = {"Cabinet": 1100, "Duct": 1200, "Bracket": 24_000}
NEXT_WEEK = {"Cabinet": 500, "Duct": 3600, "Bracket": 16_000}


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
                "stations": ["Goods in", *steps, "Dispatch"],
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
