"""The page knows the solver's defaults, so that it can tell which options somebody chose."""

from typing import get_args

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.schema.instance import DEFAULT_VEHICLE
from tandem_solver.schema.options import Algorithm, Options
from tests.plants import AISLE_EXAMPLE, EXAMPLE, EXAMPLE_DESIGN, instance_of, load

IN_SETTINGS = (
    "async (given) => {{ const settings = await import('/static/scripts/parts/settings.js'); return {} }}"
)
PRICED = AISLE_EXAMPLE | {"costs": {"vehicle": 1000}}


def in_settings(visitor, expression, given=None):
    return visitor.page.evaluate(IN_SETTINGS.format(expression), given)


def test_the_page_has_the_solvers_defaults(visitor):
    visitor.open("/")
    defaults = in_settings(visitor, "settings.DEFAULTS")

    assert defaults == {key: getattr(Options(), key) for key in defaults}
    assert in_settings(visitor, "settings.ASSUMED_VEHICLE") == DEFAULT_VEHICLE.model_dump()
    assert set(in_settings(visitor, "settings.OPTIONS")) == set(Options.model_fields)


def test_no_default_in_a_result_is_taken_for_a_choice(visitor):
    cases = [(plant, {"algorithm": name}) for plant in (EXAMPLE, PRICED) for name in get_args(Algorithm)]
    cases += [(load("shop-24-1"), {}), (PRICED, {"transit": False}), (EXAMPLE, {"start": EXAMPLE_DESIGN})]
    visitor.open("/")
    for plant, given in cases:
        echoed = resolve_options(instance_of(plant), Options(**given)).model_dump(mode="json")

        chosen = in_settings(visitor, "settings.chosenOptions(...given)", [echoed, plant])

        assert set(chosen) == {"max_workload"} | {key for key in given if given[key] != "auto"}
