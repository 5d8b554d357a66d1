"""Arguments and flags that several commands share."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from tandem_cli.flags import Flags
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.simulation import SimulationOptions

_CONSTRAINTS = {
    "max_workload",
    "clearance",
    "stand_room",
    "max_singletons",
    "max_conveyor_length",
    "together",
    "apart",
    "split_flows",
}
_TARGET = {"within", "share", "dispatch", "stand_places"}
_MODEL = {"floor", "period", "traffic_factor"}


def _search_panel(name: str) -> str | None:
    if name == "keep_layout":
        return None
    if name in _TARGET:
        return "Target"
    if name in _CONSTRAINTS:
        return "Constraints"
    if name in ("start", "max_moves", "hold", "edits"):
        return "Planning again"
    return "Tabu search (ots, msets, madts)" if name.startswith("tabu_") else "Search"


def _scoring_panel(name: str) -> str | None:
    if name in _TARGET:
        return "Target"
    if name in ("keep_layout", "start", "edits"):
        return "The installed layout"
    return (
        "Scoring a design" if name in {*_CONSTRAINTS, *_MODEL, "objective", "transit", "time_limit"} else None
    )


Files = Annotated[
    list[Path],
    Argument(
        metavar="FILE",
        show_default=False,
        help="The plant: tables, workbooks, JSON or a layout, in any order.",
    ),
]
ReadFlags = Annotated[ReadOptions, Flags(lambda _: "Reading the files")]
SearchFlags = Annotated[Options, Flags(_search_panel)]
ScoringFlags = Annotated[Options, Flags(_scoring_panel, skip={"loops"})]
ExportScoringFlags = Annotated[Options, Flags(_scoring_panel, skip={"loops", "period"})]
UnseededScoringFlags = Annotated[
    Options, Flags(_scoring_panel, skip={"loops", "target", *SimulationOptions.model_fields})
]
SimulationFlags = Annotated[SimulationOptions, Flags(lambda _: "Simulation")]

AsJson = Annotated[
    bool, Option("--json", metavar="", help="Print JSON, and nothing else on standard output.")
]
Outputs = Annotated[
    list[Path] | None,
    Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Also write this file. Its suffix picks the format. Repeat for more files.",
    ),
]
DESIGN_HELP = (
    'A JSON file with loops, such as {"loops": [["A", "B"], ["C", "D"]]}, or with a scenario or a result. '
    "Its figures are calculated again."
)
DesignFile = Annotated[Path | None, Option("--design", metavar="FILE", help=DESIGN_HELP)]
ResultFile = Annotated[
    Path | None,
    Option("--result", metavar="FILE", help="A saved result for this plant. Its figures are used unchanged."),
]
WhichScenario = Annotated[
    int | None,
    Option(
        "--loops",
        min=1,
        metavar="N",
        help="Use the result's design with this many loops. Default: the selected design.",
    ),
]
