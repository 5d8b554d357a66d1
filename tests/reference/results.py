"""A result's scenarios and its selection."""

import math

from tests.reference.aisles import AisleLoop, broken_rules, lack_of_room
from tests.reference.figures import close, mismatches
from tests.reference.floor import Floor
from tests.reference.networks import network_faults
from tests.reference.open_floor import Loop, broken_shapes, zone_faults
from tests.reference.planning import cost_faults, shared_fleet_faults


def violations(floor, loops, options):
    """Pairs of a violation's code and what is wrong, overloads aside."""
    if options.get("floor") == "aisles":
        yield from broken_rules(floor.aisles, loops)
    else:
        yield from broken_shapes(floor, loops, options)
    singletons = sum(len(loop.route) == 1 for loop in loops.values())
    if singletons > options.get("max_singletons", 1):
        yield "singletons", f"{singletons} loops have one station"
    home = {s: name for name, loop in loops.items() for s in loop.route}
    for group in options.get("together") or []:
        if len({home[s] for s in group}) > 1:
            yield "together", f"{group} do not share a loop"
    for group in options.get("apart") or []:
        if len({home[s] for s in group}) < len(group):
            yield "apart", f"some of {group} share a loop"


def laid(floor, scenario, options):
    if options.get("floor") == "aisles":
        return {e["id"]: AisleLoop(floor.aisles, e["stations"], e["nodes"]) for e in scenario["loops"]}
    return {e["id"]: Loop(floor, e["stations"]) for e in scenario["loops"]}


def design_faults(instance, scenario, options):
    periods = {p["name"]: p for p in instance.get("periods") or []}
    floor = Floor(instance, periods.get(options.get("period") or scenario.get("busiest_period")))
    loops = laid(floor, scenario, options)
    if sorted(s for loop in loops.values() for s in loop.route) != sorted(floor.at):
        yield "the loops do not hold every station exactly once"
        return
    if len(loops) != scenario["loop_count"]:
        yield f"{len(loops)} loops are listed"
    if options.get("floor") == "aisles":
        if scenario.get("network"):
            yield from mismatches(
                "", scenario, {key: scenario["network"][key] for key in ("peak", "mse", "mad")}
            )
    elif crossed := [name for name, loop in loops.items() if not loop.shape.is_valid]:
        yield f"{crossed[0]} crosses itself"
        return
    else:
        yield from zone_faults(loops, scenario)

    broken = list(violations(floor, loops, options))
    admitted = {violation["code"] for violation in scenario["violations"]}
    if scenario.get("network"):
        yield from network_faults(floor, loops, scenario["network"], options)
        broken += lack_of_room(loops, options) if options.get("floor") == "aisles" else []
    yield from (f"unreported: {what}" for code, what in broken if code not in admitted)
    if scenario.get("network"):
        if periods and not options.get("period"):
            yield from period_faults(instance, periods, scenario, options)
        if instance.get("costs"):
            yield from cost_faults(instance["costs"], scenario)
    elif options["transit"]:
        if (not broken and "disconnected" not in admitted) or scenario["feasible"]:
            yield "the network is missing"
        return
    figures = scenario["network"] if options["transit"] else scenario
    value = scenario["cost"]["total"] if options["objective"] == "cost" else figures[options["objective"]]
    yield from mismatches("", scenario, {"value": value})
    if (scenario.get("lower_bound") or 0) > scenario["value"] * (1 + 1e-6) and not broken:
        yield "the lower bound is above the value"
    sound = not broken and not admitted & {"disconnected", "late"}
    if scenario["feasible"] != (sound and figures["peak"] <= options["max_workload"]):
        yield f"feasible is {scenario['feasible']} with a peak of {figures['peak']}"
    if scenario["feasible"] == bool(admitted):
        yield f"feasible is {scenario['feasible']} with violations {sorted(admitted)}"


def period_faults(instance, periods, scenario, options):
    def built(network):
        return [{key: value for key, value in t.items() if key != "rate"} for t in network["transfers"]]

    networks = {p["name"]: p["network"] for p in scenario.get("periods") or []}
    if networks.keys() != periods.keys():
        yield "not every period has its network"
        return
    if networks.get(scenario["busiest_period"]) != scenario["network"]:
        yield "the network is not that of the busiest period"
    for name, network in networks.items():
        if network["peak"] > scenario["network"]["peak"] * (1 + 1e-9):
            yield f"{name} is busier than the busiest period"
        if built(network) != built(scenario["network"]):
            yield f"{name} has other transfers"
        floor = Floor(instance, periods[name])
        yield from (
            f"{name}: {f}" for f in network_faults(floor, laid(floor, scenario, options), network, options)
        )


def selection_faults(result):
    feasible = {s["loop_count"]: s["value"] for s in result["scenarios"] if s["feasible"]}
    picked = result["selection"]
    if not feasible or not picked:
        if feasible or picked:
            yield "there must be a selection just when a scenario is feasible"
        return
    alpha, least, fewest = picked["alpha"], min(feasible.values()), min(feasible)

    def score(count):
        excess = feasible[count] / least - 1 if least else math.inf if feasible[count] else 0
        return (alpha * excess if alpha else 0) + (1 - alpha) * (count / fewest - 1)

    best = min(feasible, key=score)
    if picked["loop_count"] not in feasible or not close(score(picked["loop_count"]), score(best)):
        yield f"{picked['loop_count']} loops are selected, the model picks {best}"


def faults(instance, result):
    designs = [s for s in result["scenarios"] if s["loops"] or s["feasible"]]
    if not designs:
        yield "the result holds no design"
    for scenario in designs:
        for fault in design_faults(instance, scenario, result["options"]):
            yield f"{scenario['loop_count']} loops: {fault}"
    yield from selection_faults(result)
    if result.get("shared_fleet"):
        yield from shared_fleet_faults(instance, result["shared_fleet"], result["options"])
