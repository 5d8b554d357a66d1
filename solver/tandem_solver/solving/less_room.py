"""Finds out whether the rules on room are why a loop count is not feasible, and which values would do."""

from dataclasses import replace

from tandem_solver.floors.pair_violations import in_centimetres
from tandem_solver.schema.notice import Notice
from tandem_solver.scoring.bounds import peak_bound
from tandem_solver.search.auto.steps import advance
from tandem_solver.search.search import Search
from tandem_solver.search.step import Step
from tandem_solver.selection.caveats import LESS_ROOM, less_room_advice


def with_less_room(search: Search) -> list[Notice]:
    """For a count that is not feasible. It takes some light searches, so only one count of a job is tried."""
    options = search.options
    has_rules = options.floor == "aisles" and (options.clearance or options.stand_room)
    if not has_rules or options.time_limit or search.hopeless or not _is_the_count_to_try(search):
        return []
    # Several steps of the count ask. The answer of a cancelled one is not kept for later jobs.
    known: list[list[Notice]] = search.plant.once(
        (LESS_ROOM, options.model_dump_json(), search.loop_count), list
    )
    if not known:
        found = _bisected(search)
        if search.clock.cancelled:
            return []
        known.append(found)
    return known[0]


def _is_the_count_to_try(search: Search) -> bool:
    """The first count that should be feasible with ease, or else the last."""
    plant, options, count = search.plant, search.options, search.loop_count
    easy = options.max_workload * search.params.easy_bound
    if count < 2 or (search.peak_bound > easy and count < options.loops.max):
        return False
    return count <= max(options.loops.min, 2) or peak_bound(plant, options, count - 1) > easy


def _bisected(search: Search) -> list[Notice]:
    given = {"stand_room": search.options.stand_room, "clearance": search.options.clearance}
    rules = {name: metres for name, metres in given.items() if metres}
    if not _is_feasible(search, _scaled(rules, 0.0)):
        return []
    # A rule that is not to blame keeps its value.
    alone = ({name: metres} for name, metres in rules.items() if len(rules) > 1)
    blamed = next((rule for rule in alone if _is_feasible(search, _scaled(rule, 0.0))), rules)
    works, fails = 0.0, 1.0
    for _ in range(search.params.room_halvings):
        share = (works + fails) / 2
        works, fails = (share, fails) if _is_feasible(search, _scaled(blamed, share)) else (works, share)
    return [Notice(code=LESS_ROOM, message=less_room_advice(_scaled(blamed, works), search.loop_count))]


def _scaled(rules: dict[str, float], share: float) -> dict[str, float]:
    return {name: in_centimetres(share * metres) for name, metres in rules.items()}


def _is_feasible(search: Search, rules: dict[str, float]) -> bool:
    options = search.options.model_copy(update=rules)
    relaxed = replace(search, options=options, report=lambda *_: None, stream=())
    effort = relaxed.budget.light(search.params.sweep.scout_effort)
    step = Step(loop_count=search.loop_count, kind="scout", effort=effort, thorough=False)
    outcome = advance(relaxed, step, []).outcome
    return bool(outcome and outcome.routed and outcome.routed.peak <= options.max_workload)
