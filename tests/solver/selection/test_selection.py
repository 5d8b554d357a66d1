import csv
import random
from collections import defaultdict

import pytest

from tandem_solver import Options
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.schema.job.result import Network, Scenario
from tandem_solver.selection.caveats import caveats
from tandem_solver.selection.choice import aggregate, choices, select
from tests.plants import DATA, EXAMPLE, instance_of

OPTIONS = resolve_options(instance_of(EXAMPLE), Options(transit=False))


def finished(loop_count, peak, bound=0.0):
    feasible = peak <= OPTIONS.max_workload
    return Scenario(
        loop_count=loop_count, status="succeeded", feasible=feasible, value=peak, peak=peak, lower_bound=bound
    )


def test_the_formula_gives_the_papers_picks():
    with (DATA / "paper_selection.csv").open() as file:
        picks = list(csv.DictReader(file))
    scenarios = defaultdict(dict)
    for pick in picks:
        scenarios[pick["algorithm"], pick["problem"]][int(pick["loop_count"])] = float(pick["z"])
    # The paper's tables weigh the loop count by alpha, where its equations weigh the objective.
    misses = [
        (pick["algorithm"], pick["problem"], pick["printed_alpha"])
        for pick in picks
        if select(scenarios[pick["algorithm"], pick["problem"]], 1 - float(pick["printed_alpha"]))
        != int(pick["loop_count"])
    ]
    assert (len(picks), misses) == (150, [("madts", "50-0.5-1", "0.5")])


def test_ties_go_to_fewer_loops():
    assert select({2: 0.6, 3: 0.4}, 0.5) == 2
    assert select({2: 0.6, 3: 0.4}, 0.500001) == 3
    assert select({4: 0.3, 5: 0.3}, 1) == 4


def test_a_value_of_zero_wins_at_any_alpha_but_zero():
    values = {2: 0.1, 3: 0.0, 4: 0.0}
    assert [select(values, alpha) for alpha in (0, 1e-9, 1)] == [2, 3, 3]
    assert [(choice.from_alpha, choice.loop_count) for choice in choices(values)] == [(0, 2), (0, 3)]


def test_the_choices_say_what_every_alpha_selects():
    rng = random.Random(0)
    for _ in range(200):
        values = {count: rng.uniform(0.1, 2) / count for count in rng.sample(range(2, 20), rng.randint(1, 9))}
        for alpha in (rng.random() for _ in range(10)):
            winner = [choice for choice in choices(values) if choice.from_alpha < alpha][-1]
            assert winner.loop_count == select(values, alpha)


def test_another_alpha_selects_again():
    scenarios = [finished(4, 0.2), finished(2, 0.9), finished(3, 0.6)]
    result = aggregate(OPTIONS, scenarios, [], alpha=0.9)
    assert [scenario.loop_count for scenario in result.scenarios] == [2, 3, 4]
    assert (result.selection.loop_count, result.options.alpha) == (4, 0.9)
    assert "3 vehicles also works" in result.summary
    assert aggregate(OPTIONS, scenarios, []).selection.loop_count == 3


@pytest.mark.parametrize(
    ("bound", "words"),
    [(0.8, "Fewer vehicles cannot work."), (0.5, "No design with fewer vehicles was found")],
)
def test_the_summary_tells_impossible_from_not_found(bound, words):
    assert words in aggregate(OPTIONS, [finished(2, 0.9, bound), finished(3, 0.6)], []).summary


def test_a_result_with_a_failed_scenario_says_that_it_is_incomplete():
    result = aggregate(OPTIONS, [Scenario(loop_count=2, status="failed"), finished(3, 0.6)], [])
    assert not result.complete
    assert [warning.code for warning in result.warnings] == ["incomplete"]
    assert "fewer" not in result.summary.lower()


def routed(loop_count, peak, zone_peak=0.4, handovers=1.0, **fields):
    network = Network.model_construct(peak=peak, handovers_per_load=handovers)
    return finished(loop_count, zone_peak).model_copy(update={"network": network, **fields})


@pytest.mark.parametrize(
    ("fields", "cause", "remedy"),
    [
        ({"handovers": 2, "search": "light"}, "only a light one", "solve for only that number of loops"),
        ({"handovers": 2, "stopped_early": True}, "stopped early", "more time"),
        ({"handovers": 2}, "handed over more often", "Choose fewer vehicles"),
        ({"handovers": 2, "zone_peak": 0.5}, "fewer ways to group", "higher effort"),
        ({"handovers": 0.5}, "fewer ways to group", "higher effort"),
    ],
)
def test_a_higher_peak_with_one_more_vehicle_is_put_down_to_its_own_cause(fields, cause, remedy):
    options = resolve_options(instance_of(EXAMPLE), Options())
    scenarios = [routed(2, 0.5), routed(3, 0.55, **fields), routed(4, 0.4)]
    (message,) = [
        n.message for n in caveats(options, scenarios, scenarios[0], None) if n.code == "peak_rises"
    ]
    assert message.startswith("The peak found is higher with 3 vehicles than with one fewer.")
    assert cause in message
    assert remedy in message
    assert ("handed over" in message) == ("handed over" in cause)
