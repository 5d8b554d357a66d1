"""The tables of one design. Programs read them, so a new column goes at the end."""

from collections.abc import Mapping

from tandem_solver.exports import time_use
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.tables.sheet import AMOUNT, RATE, SHARE, Columns, Row, sheet
from tandem_solver.exports.trips import trips
from tandem_solver.exports.work import work_of
from tandem_solver.schema.plant.vehicle import FIGURES, HANDLING_KEYS
from tandem_solver.workbook import Tab, Value


def stations(plan: Plan) -> Tab:
    columns: Columns = dict.fromkeys(("station", "loop", "order"))
    columns |= dict.fromkeys(("x (m)", "y (m)", "offset (m)"), AMOUNT)
    rows: list[Row] = [
        [name, loop, order, *plan.frame.at[name], offset]
        for loop, lap in plan.laps.items()
        for order, (name, offset) in enumerate(lap.offsets.items(), 1)
    ]
    hubs = {station.id: station.dock_of for station in plan.instance.stations if station.dock_of}
    further: dict[str, Mapping[str, Value]] = {
        "node": plan.frame.node_of if plan.on_aisles else {},
        "dock of": hubs,
    }
    for key in HANDLING_KEYS:
        times = {station.id: getattr(station, key) for station in plan.instance.stations}
        further[FIGURES[key].header.lower()] = {
            name: time for name, time in times.items() if time is not None
        }
    for header, values in further.items():
        if values:
            columns[header] = None
            for row in rows:
                row.append(values.get(str(row[0])))
    return sheet("Stations", columns, rows)


def workloads(plan: Plan) -> Tab:
    shares = "workload with transit", "own loads", "transit loads", "empty travel"
    zone = "zone workload", "zone loaded", "zone empty"
    columns: Columns = {"loop": None, "stations": None, "length (m)": AMOUNT, "polling direction": None}
    columns |= dict.fromkeys(shares + zone, SHARE)
    columns |= {
        "starting or ending here (loads/h)": RATE,
        "passing through with no other way (loads/h)": RATE,
    }
    columns["stops in polling order"] = None
    rows: list[Row] = []
    for loop in plan.scenario.loops:
        routed, lap = plan.network_loops.get(loop.id), plan.laps[loop.id]
        row: Row = [loop.id, len(loop.stations), lap.length]
        row += (
            [routed.direction, routed.workload, routed.own, routed.transit, routed.empty]
            if routed
            else [None] * 5
        )
        row += [loop.workload, loop.loaded, loop.empty] if plan.has_zone_estimate else [None] * 3
        row += [routed.own_loads, routed.stranded_loads, " > ".join(lap.polled)] if routed else [None] * 3
        rows.append(row)
    # These are newer than `period`, so they follow it.
    columns, rows = _with_period(plan, columns, rows)
    columns |= {name.lower(): SHARE for name in time_use.NAMES.values()}
    times = time_use.shares(plan.network)
    for row, loop in zip(rows, plan.scenario.loops, strict=True):
        row += [times[loop.id].get(key, 0.0) if loop.id in times else None for key in time_use.NAMES]
        row.append(routed.oldest_first if (routed := plan.network_loops.get(loop.id)) else None)
    return sheet("Workloads", columns | {"oldest first": SHARE}, rows)


def transfers(plan: Plan) -> Tab:
    columns: Columns = {"transfer": None, "length (m)": AMOUNT, "rate (loads/h)": RATE}
    for side in "12":
        columns |= {f"loop {side}": None} | {f"{name} {side} (m)": AMOUNT for name in ("offset", "x", "y")}
    columns |= {"1 to 2 (loads/h)": RATE, "2 to 1 (loads/h)": RATE, "direction": None}
    if plan.on_aisles:
        columns |= {"node 1": None, "node 2": None, "from node 1 (m)": AMOUNT}
    rows: list[Row] = []
    for transfer in plan.transfers:
        row: Row = [transfer.id, transfer.length, transfer.rate]
        for end in transfer.ends:
            row += [end.loop, end.offset, end.x, end.y]
        row += [*(plan.rates_from_ends(transfer) or (None, None)), plan.direction(transfer)]
        rows.append([*row, *transfer.edge, transfer.at] if plan.on_aisles and transfer.edge else row)
    return sheet("Transfers", *_with_period(plan, columns, rows))


def routes(plan: Plan) -> Tab:
    columns: Columns = {"from": None, "to": None, "rate (loads/h)": RATE}
    columns |= dict.fromkeys(("handovers", "loops", "via"))
    network = plan.routed_networks().get(plan.period)
    rows: list[Row] = []
    for route, driven in trips(network, plan.loop_of) if network else []:
        loops = " > ".join(trip.loop for trip in driven)
        rows.append([route.source, route.target, route.rate, len(route.via), loops, " > ".join(route.via)])
    return sheet("Routes", *_with_period(plan, columns, rows))


def changes(plan: Plan) -> Tab:
    columns: Columns = dict.fromkeys(("work", "kind", "station", "transfer", "nodes", "from loop", "to loop"))
    columns |= dict.fromkeys(("from x (m)", "from y (m)", "x (m)", "y (m)"), AMOUNT)
    rows: list[Row] = []
    for change in work_of(plan.scenario) or []:
        row: Row = [change.message, change.kind, change.station, change.transfer]
        row += [", ".join(change.nodes) or None, change.from_loop, change.to_loop]
        for place in change.from_place, change.place:
            row += [place.x, place.y] if place else [None, None]
        rows.append(row)
    return sheet("Changes", columns, rows)


def periods(plan: Plan) -> Tab:
    columns: Columns = {"period": None, "loads/h": RATE, "peak with transit": SHARE, "headroom": SHARE}
    loops = [loop.id for loop in plan.scenario.loops]
    rows: list[Row] = []
    for name, network in plan.networks.items():
        workload = {loop.id: loop.workload for loop in network.loops}
        rows.append([name, plan.loads_in(name), network.peak, network.headroom, *map(workload.get, loops)])
    return sheet("Periods", columns | {f"workload of {loop}": SHARE for loop in loops}, rows)


def _with_period(plan: Plan, columns: Columns, rows: list[Row]) -> tuple[Columns, list[Row]]:
    if plan.period is None:
        return columns, rows
    return columns | {"period": None}, [[*row, plan.period] for row in rows]
