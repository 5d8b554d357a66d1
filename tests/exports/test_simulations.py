"""How a simulation was run and where it lost time, in the drawing, the report and the workbook."""

from functools import cache
from math import fsum

import pytest

from tandem_solver import draw, export, simulate
from tandem_solver.errors import InputError
from tandem_solver.exports.delays import holdups
from tandem_solver.schema.job.simulation import Delay
from tests.exports.results import (
    SVG,
    Page,
    csv_rows,
    evaluated,
    groups,
    sheets_of,
    spots,
    words,
    worked_example,
)
from tests.plants import AISLE_EXAMPLE, EXAMPLE_DESIGN

SHORT = {"hours": 20, "replications": 2, "within_minutes": 3}


@cache
def hall():
    return evaluated(AISLE_EXAMPLE, EXAMPLE_DESIGN)


@cache
def in_lanes():
    instance, result = hall()
    return simulate(instance, result.scenario(), SHORT | {"shared_fleet": 3, "traffic": "lanes"})


def with_delays(*delays):
    fleet = in_lanes().fleet.model_copy(update={"delays": [Delay(x=x, y=y, minutes=m) for x, y, m in delays]})
    return in_lanes().model_copy(update={"fleet": fleet})


def test_a_disc_lies_where_time_is_lost_and_its_area_is_the_time():
    instance, result = hall()
    a, b = instance.stations[0], instance.stations[-1]
    simulation = with_delays((a.x, a.y, 6), (b.x, b.y, 2), (a.x + 1, a.y, 2))
    drawing = draw(instance, simulation=simulation)
    discs = {minutes: group.find(f"{SVG}circle") for minutes, group in groups(drawing, "delay").items()}
    assert list(discs) == ["8", "2"]
    assert (float(discs["8"].get("cx")), float(discs["8"].get("cy"))) == spots(drawing)[a.id]
    assert float(discs["8"].get("r")) == 2 * float(discs["2"].get("r"))
    assert all(part in words(drawing) for part in ("8.0 min", f"near {a.id}", "minutes lost in each hour"))
    assert not groups(drawing, "loop")
    assert export(instance, result, "svg", simulation=simulation).decode() == drawing


def test_a_fleet_that_never_waits_is_drawn_as_that():
    assert "No vehicle waits for another." in words(draw(hall()[0], simulation=with_delays()))


def test_other_simulations_leave_the_drawing_alone_and_another_plants_is_refused():
    instance, result = hall()
    assert draw(instance, result, simulation=simulate(instance, result.scenario(), SHORT)) == draw(*hall())
    with pytest.raises(InputError, match="/simulation: This simulation is of another plant"):
        draw(worked_example()[0], simulation=in_lanes())


def test_the_report_and_the_workbook_hold_a_fleets_traffic():
    fleet, page = in_lanes().fleet, Page(*hall(), simulation=in_lanes())
    assert f"3 {fleet.workload.mean:.1%} {fleet.blocked.mean:.1%}" in page.text
    assert "block each other in the lanes" in page.text
    assert len(page.values("data-delay")) == len(holdups(hall()[0], in_lanes())) > 0
    sheets = sheets_of(*hall(), simulation=in_lanes())
    assert fsum(row[2] for row in sheets["Delays"][1:]) == pytest.approx(
        fsum(d.minutes for d in fleet.delays)
    )
    assert sheets["Simulated vehicles"][1][4] == pytest.approx(fleet.blocked.mean)


def test_the_report_and_the_workbook_say_how_the_loops_ran():
    instance, result = hall()
    simulation = simulate(instance, result.scenario(), SHORT | {"dispatch": "oldest", "stand_places": 2})
    page, sheets = Page(*hall(), simulation=simulation), sheets_of(*hall(), simulation=simulation)
    assert "the load that has waited longest. A transfer holds 2 loads in each direction." in page.text
    assert f"{simulation.on_time.mean:.1%} arrive within 3 minutes" in page.first_page
    assert all(f"{loop.busy.mean:.1%} {loop.loaded.mean:.1%}" in page.text for loop in simulation.loops)
    busy = [row[2] for row in sheets["Simulated vehicles"][1:]]
    assert busy == pytest.approx([loop.busy.mean for loop in simulation.loops])
    on_time = [row[-1] for row in sheets["Lead times"][1:]]
    assert on_time == pytest.approx([flow.on_time.mean for flow in simulation.flows])


def test_oldest_first_stands_beside_each_workload():
    shares = [loop.oldest_first for loop in hall()[1].scenario().network.loops]
    rows = csv_rows(*hall(), "workloads-csv")
    assert list(rows[0])[-1] == "oldest first"
    assert [float(row["oldest first"]) for row in rows] == shares
    assert f"{shares[0]:.1%} L2" in Page(*hall()).text
