"""The page knows the solver's defaults and words, so that what it shows is what is in force."""

import re
from pathlib import Path
from typing import get_args

import tandem_solver
from tandem_solver.exports.plain_words import plainly
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.schema.job.options import Algorithm, Options
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.plant.instance import Costs
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE, Vehicle
from tests.plants import AISLE_EXAMPLE, EXAMPLE, EXAMPLE_DESIGN, instance_of, load

PRICED = AISLE_EXAMPLE | {"costs": {"vehicle": 1000}}


def test_every_option_and_every_key_of_the_vehicle_and_the_prices_has_a_field(visitor):
    visitor.open("/")
    fields = visitor.in_script("settings/declared.js", "JSON.parse(JSON.stringify(script.FIELDS))")
    usual = {field["name"]: field.get("usual") for field in fields}

    options = {one["name"].split("/")[0] for one in fields if one["part"] == "options"}
    set_by_what_if = {"keep_layout", "edits"}
    assert options == set(Options.model_fields) - set_by_what_if
    for key, model in (("vehicle", Vehicle), ("costs", Costs), ("target", Target)):
        assert {name.split("/")[1] for name in usual if name.startswith(f"{key}/")} == set(model.model_fields)
    assert DEFAULT_VEHICLE.model_dump().items() <= {(n.removeprefix("vehicle/"), v) for n, v in usual.items()}


def test_what_the_form_shows_as_usual_is_what_the_solver_fills_in(visitor):
    cases = [(plant, {"algorithm": name}) for plant in (EXAMPLE, PRICED) for name in get_args(Algorithm)]
    cases += [(load("shop-24-1"), {}), (PRICED, {"transit": False}), (EXAMPLE, {"start": EXAMPLE_DESIGN})]
    sized = PRICED | {"vehicle": PRICED["vehicle"] | {"length": 1.35, "width": 0.64}}
    cases += [(sized, given) for given in ({}, {"algorithm": "ots"}, {"clearance": 0, "stand_room": 0})]
    cases += [(PRICED, {"floor": "open"}), (PRICED, {"alpha": 0}), (EXAMPLE, {"target": {"minutes": 9}})]
    visitor.open("/")
    for plant, given in cases:
        resolved = resolve_options(instance_of(plant), Options(**given))
        job = [
            {"instance": plant},
            {"first_loop_count": resolved.loop_counts[0]},
            resolved.model_dump(mode="json"),
        ]

        typed = visitor.in_script("settings/settings.js", "script.Settings.ofJob(...given).typed", job)

        assert {name.removesuffix("/minutes") for name in typed} == {
            key for key in given if given[key] != "auto"
        }


def test_the_page_and_the_report_word_every_message_alike_and_without_flags(visitor):
    sources = "\n".join(path.read_text() for path in Path(tandem_solver.__file__).parent.rglob("*.py"))
    messages = [
        f"If so, pass {flag}. {flag} sets it." for flag in set(re.findall(r"--[a-z][a-z-]+", sources))
    ]
    messages += [
        'Name it with --column "Parts a tray=units_per_load", or pass --decimal comma.',
        "Relax together, apart, clearance and max_singletons, or try other loop counts.",
        "Lower clearance to 1 m and stand_room to 2 m, or make more room on the floor.",
        "Try a higher max_moves, a higher max_workload, or a faster vehicle. Raise max_conveyor_length.",
        "At node 'N1' (x -2.5, y 0), and 'a'-'b' along \"it's\"-'d' (x 1, y 2).",
    ]
    theirs = ["Unknown station '--east'.", "'max_moves' and Mill_one are busy."]
    visitor.open("/")

    worded = visitor.in_script("wording.js", "given.map(script.plainly)", messages + theirs)

    assert worded == [*map(plainly, messages), *theirs]
    assert [words for words in worded[: len(messages)] if re.search("--|_|node|'", words)] == []
