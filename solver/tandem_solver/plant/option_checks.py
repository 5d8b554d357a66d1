"""Holds options and designs against an instance, and fills in the defaults."""

from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import islice
from typing import Any

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.plant.coordinates import Spots, most_loops
from tandem_solver.plant.target_check import target_problems
from tandem_solver.schema.job.design import Design, ScoredWith
from tandem_solver.schema.job.options import LoopRange, Objective, Options, ResolvedOptions
from tandem_solver.schema.limits import MAX_EXACT_STATIONS, MAX_PROBLEMS
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.wording import counted, listed

_IMPLIED: dict[str, Objective] = {"ots": "peak", "partition": "peak", "msets": "mse", "madts": "mad"}
_SUPPORTED_BY = {
    "transit": ["auto"],
    "start": ["auto"],
    "clearance": ["auto", "exact"],
    "together": ["auto", "exact"],
    "apart": ["auto", "exact"],
}
_OF_ANOTHER_PLANT = "None of the design's stations is in this instance. Is it the design of another plant?"
_SPARE_METRES = 0.5  # beside a vehicle that passes another, and before one that turns


def resolve_options(instance: Instance, options: Options | None = None) -> ResolvedOptions:
    """The options of a search with every default filled in, or an `InputError` that says what cannot be."""
    options = options or Options()
    resolved = _filled_in(instance, options.model_copy(update=inherited_from_start(instance, options)))
    _refuse(_search_problems(instance, resolved))
    _refuse(_constraint_problems(instance, resolved))
    return resolved


def inherited_from_start(instance: Instance, options: Options) -> dict[str, Any]:
    """The floor and room that a search takes over from its installed design."""
    if not (start := options.start):
        return {}
    offered = inherited_options(instance, start, options.model_copy(update={"keep_layout": True}))
    names = ["clearance", "stand_room", *["floor"] * _is_past_release_0_2(start, options)]
    taken = {name: offered[name] for name in names if name in offered}
    if "clearance" in taken:
        # A job that runs without this clearance is not refused for it.
        resolved = _filled_in(instance, options.model_copy(update=taken))
        if any(_constraint_problems(instance, resolved)):
            del taken["clearance"]
    return taken


def _is_past_release_0_2(start: Design, options: Options) -> bool:
    """That release lays a start from the open floor on the aisles, and its programs may rely on that."""
    before = start.scored_with or ScoredWith()
    has_room = before.stand_room is not None or options.stand_room is not None
    return bool(has_room or before.target or options.target or options.hold or options.edits)


def resolve_for_design(instance: Instance, design: Design, options: Options | None = None) -> ResolvedOptions:
    """The options to score a design by. Constraints that it cannot meet are violations, not errors."""
    options, known = options or Options(), {station.id for station in instance.stations}
    # A kept layout loses a loop whose stations are all gone.
    count = sum(not known.isdisjoint(loop.stations) for loop in design.loops) or len(design.loops)
    update = inherited_options(instance, design, options) | {"loops": LoopRange(min=count, max=count)}
    return _filled_in(instance, options.model_copy(update=update))


def inherited_options(instance: Instance, design: Design, options: Options) -> dict[str, Any]:
    """The options that the design was scored with, where none is given and the default would differ."""
    before, vehicle = design.scored_with or ScoredWith(), instance.vehicle or DEFAULT_VEHICLE
    given = {name for name in options.model_fields_set if getattr(options, name) is not None}
    keeps = _keeps_layout(design, options)
    laid = design if design.has_layout else options.start or design
    was_open = before.floor == "open" or (keeps and laid.transfers_on("open") is not None)
    offered = {
        "keep_layout": before.keep_layout or None,
        "floor": "open" if was_open and instance.aisles and _is_full_model(options) else None,
        "period": before.period if before.period in [period.name for period in instance.periods] else None,
        "clearance": None if before.clearance == (_with_spare(vehicle.width) or 0) else before.clearance,
        "stand_room": None if before.stand_room == _with_spare(vehicle.length) else before.stand_room,
        "split_flows": False if keeps and not before.split_flows else None,
    }
    return {name: value for name, value in offered.items() if value is not None and name not in given}


def _keeps_layout(design: Design, options: Options) -> bool:
    if design.scored_with and "keep_layout" not in options.model_fields_set:
        return design.scored_with.keep_layout
    return options.keep_layout


def check_design(instance: Instance, design: Design, options: Options | None = None) -> None:
    """Refuses a design that does not hold exactly the instance's stations, unless its layout is kept."""
    known = {station.id for station in instance.stations}
    if _keeps_layout(design, options or Options()):
        if all(known.isdisjoint(loop.stations) for loop in design.loops):
            raise InputError(Problem("/loops", _OF_ANOTHER_PLANT))
        return
    _refuse(_unknown_stations("/loops", [loop.stations for loop in design.loops], known))
    if missing := sorted(known.difference(*(loop.stations for loop in design.loops))):
        raise InputError(Problem("/loops", f"No loop holds {listed(missing)}. Put every station in a loop."))
    if instance.aisles:
        _refuse(_unknown_nodes(design, {node.id for node in instance.aisles.nodes}))


def _unknown_nodes(design: Design, known: set[str]) -> Iterator[Problem]:
    for row, nodes in enumerate(design.node_lists()):
        pointer = f"/loops/{row}/nodes" if design.nodes is None else f"/nodes/{row}"
        for column, name in enumerate(nodes or []):
            if name not in known:
                yield Problem(
                    f"{pointer}/{column}",
                    f"Unknown node {name!r}. Leave the nodes out, so that Tandem chooses them again.",
                )


def _refuse(problems: Iterable[Problem]) -> None:
    if found := list(islice(problems, MAX_PROBLEMS)):
        raise InputError(*found)


def _filled_in(instance: Instance, options: Options) -> ResolvedOptions:
    _refuse(_option_problems(instance, options))
    size, balancing = len(instance.stations), options.algorithm in ("msets", "madts")
    installed = len(options.start.loops) if options.start else None
    full_model = _is_full_model(options)
    objective = _IMPLIED.get(options.algorithm, "cost" if instance.costs and full_model else "peak")
    given = {name: value for name, value in options if value is not None}
    if (options.objective or objective) == "cost" and "alpha" not in options.model_fields_set:
        given["alpha"] = 1.0
    vehicle = instance.vehicle or DEFAULT_VEHICLE
    if "clearance" not in options.model_fields_set and options.algorithm in _SUPPORTED_BY["clearance"]:
        given["clearance"] = _with_spare(vehicle.width) or 0.0
    defaults = {
        "stand_room": _with_spare(vehicle.length),
        "objective": objective,
        "floor": "aisles" if instance.aisles and full_model else "open",
        "period": None if full_model else instance.heaviest_period(),
        "tries_one_vehicle": not options.loops and not installed and options.algorithm in ("auto", "exact"),
        "loops": LoopRange(min=installed or 2, max=installed or _usual_most_loops(instance)),
        "transit": options.algorithm == "auto",
        "tabu_tenure": max(size // 5, 2),
        "tabu_patience": 40 if balancing else 20,
        "tabu_starts": 1 if balancing else 3,
    }
    resolved = ResolvedOptions(**defaults | given)
    _refuse(target_problems(instance, resolved))
    return resolved


def _with_spare(metres: float | None) -> float | None:
    return round(metres + _SPARE_METRES, 9) if metres else None


def _is_full_model(options: Options) -> bool:
    return options.algorithm == "auto" and options.transit is not False


def _usual_most_loops(instance: Instance) -> int:
    return max(len(instance.stations) // 2, 2)


def _option_problems(instance: Instance, options: Options) -> Iterator[Problem]:
    implied = _IMPLIED.get(options.algorithm)
    if implied and options.objective not in (None, implied):
        conflict = f"The algorithm {options.algorithm} minimises {implied}, not {options.objective}."
        yield Problem("/objective", f"{conflict} Leave the objective out, or use the algorithm auto.")
    yield from _model_problems(instance, options)
    if options.max_moves is not None and not options.start:
        yield Problem("/max_moves", "This option needs the installed design. Give it with the option start.")
    known = {station.id for station in instance.stations}
    if options.hold and not (options.start or options.keep_layout):
        yield Problem("/hold", "This option needs the installed design. Give it with the option start.")
    for problem in _unknown_stations("", [options.hold], known):
        yield Problem(problem.pointer.replace("/0", "/hold", 1), problem.detail)
    for name, groups in (("together", options.together), ("apart", options.apart)):
        yield from _unknown_stations(f"/{name}", groups, known)
        for row, group in enumerate(groups):
            if repeated := [station for station, count in Counter(group).items() if count > 1]:
                yield Problem(f"/{name}/{row}", f"This group lists {listed(repeated)} more than once.")
    if options.start and all(known.isdisjoint(loop.stations) for loop in options.start.loops):
        yield Problem("/start", _OF_ANOTHER_PLANT)


def _model_problems(instance: Instance, options: Options) -> Iterator[Problem]:
    """Where the options ask for aisles, prices or a period that the instance or the search lacks."""
    only = "Only the algorithm auto with transit"
    if options.floor == "aisles" and not instance.aisles:
        yield Problem(
            "/floor", "This plant has no aisles. Give a layout, or have some drawn with --draw-aisles."
        )
    elif options.floor == "aisles" and not _is_full_model(options):
        yield Problem("/floor", f"{only} designs on aisles. Use that algorithm, or set the floor to open.")
    if options.objective == "cost" and not instance.costs:
        yield Problem(
            "/objective",
            "This plant has no prices. Give them with --vehicle-price, or as 'costs' in the instance.",
        )
    elif options.objective == "cost" and options.algorithm not in _IMPLIED and not _is_full_model(options):
        yield Problem("/objective", f"{only} minimises cost.")
    names = [period.name for period in instance.periods]
    if options.period and options.period not in names:
        known = f"Its periods are {listed(names)}." if names else "It has none."
        yield Problem("/period", f"This plant has no period {options.period!r}. {known}")


def _unknown_stations(pointer: str, groups: list[list[str]], known: set[str]) -> Iterator[Problem]:
    for row, group in enumerate(groups):
        for column, name in enumerate(group):
            if name not in known:
                detail = f"Unknown station {name!r}.{did_you_mean(name, sorted(known))}"
                yield Problem(f"{pointer}/{row}/{column}", detail)


def _search_problems(instance: Instance, options: ResolvedOptions) -> Iterator[Problem]:
    if options.keep_layout:
        yield Problem("/keep_layout", "A search changes the layout. To keep it, evaluate the design.")
    for name, able in _SUPPORTED_BY.items():
        if getattr(options, name) and options.algorithm not in able:
            yield Problem(
                f"/{name}",
                f"The algorithm {options.algorithm} does not support {name}. Use {' or '.join(able)}.",
            )
    if options.algorithm == "exact" and len(instance.stations) > MAX_EXACT_STATIONS:
        reach = f"The algorithm exact takes at most {MAX_EXACT_STATIONS} stations"
        yield Problem("/algorithm", f"{reach}, and this plant has {len(instance.stations):,}. Use auto.")


def _constraint_problems(instance: Instance, options: ResolvedOptions) -> Iterator[Problem]:
    spots = Spots(instance)
    bundles = spots.bundles(options.together, options.clearance, options.floor)
    for row, group in enumerate(options.apart):
        if clash := _bundled(group, bundles):
            why = f"{listed(clash)} must be apart, but {_why_bundled(spots, clash, options)}."
            yield Problem(f"/apart/{row}", why)
        elif len(group) > options.loops.max:
            need = f"Keeping {listed(group)} apart takes {len(group)} loops"
            yield Problem(f"/apart/{row}", f"{need}, but at most {options.loops.max} are tried.")

    fit = most_loops(bundles, options.max_singletons)
    if options.loops.min > fit or options.loops.max > max(fit, _usual_most_loops(instance)):
        asked = options.loops.min if options.loops.min > fit else options.loops.max
        why = f"{len(spots.ids):,} stations fill at most {counted(fit, 'loop')}"
        why += f" when max_singletons is {options.max_singletons}"
        if len(largest := max(bundles, key=len)) > 1:
            why += (
                f", and {listed(largest)} must share a loop, because {_why_bundled(spots, largest, options)}"
            )
        yield Problem("/loops", f"{asked:,} loops do not fit: {why}.")


def _bundled(group: list[str], bundles: list[list[str]]) -> list[str]:
    """Some stations of the group that must share a loop, if there are any."""
    members = set(group)
    shared = ([name for name in bundle if name in members] for bundle in bundles if len(bundle) > 1)
    return next((names for names in shared if len(names) > 1), [])


def _why_bundled(spots: Spots, names: list[str], options: ResolvedOptions) -> str:
    def joined(bundles: list[list[str]]) -> bool:
        return _bundled(names, bundles) == names

    if joined(spots.bundles(floor=options.floor)):
        return f"they are at the same {'node' if options.floor == 'aisles' else 'spot'}"
    if joined(spots.bundles(options.together, floor=options.floor)):
        return "the option together joins them"
    if joined(spots.bundles(clearance=options.clearance)):
        return f"a clearance of {options.clearance:g} m cannot be kept between them"
    return "the options together and clearance join them"
