"""Which period a simulation runs, and the network that carries it."""

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.schema.job.result import Network, Scenario
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.wording import listed


def chosen_period(scenario: Scenario, options: SimulationOptions) -> tuple[str | None, Network]:
    """The period asked for, or else the one that asks the most of the loops or of the shared fleet."""
    if scenario.network is None:
        why = " ".join(violation.message for violation in scenario.violations[:3])
        detail = f"The design with {scenario.loop_count} loops has no network of transfers to simulate. {why}"
        raise InputError(Problem("", detail.strip()))
    networks: dict[str | None, Network] = {period.name: period.network for period in scenario.periods}
    networks[scenario.busiest_period] = scenario.network
    if options.period is not None:
        if options.period not in networks:
            raise InputError(Problem("/period", _why_not(options.period, scenario)))
        return options.period, networks[options.period]
    fleet = scenario.shared_fleet if options.shared_fleet else None
    name = fleet.period if fleet and fleet.period in networks else scenario.busiest_period
    return name, networks[name]


def _why_not(period: str, scenario: Scenario) -> str:
    if names := [period.name for period in scenario.periods]:
        return f"Unknown period {period!r}.{did_you_mean(period, names) or f' There are {listed(names)}.'}"
    if scenario.busiest_period is None:
        return f"Unknown period {period!r}. This design has no periods."
    return (
        f"This design was made for period {scenario.busiest_period!r} only. "
        f"First evaluate it for {period!r}, or for all periods."
    )
