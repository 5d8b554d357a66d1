"""Commands that write a plant, a drawing or another file."""

import json
from pathlib import Path
from typing import Annotated

from typer import Option

from tandem_cli.commands.parameters import (
    DesignFile,
    ExportScoringFlags,
    Files,
    ReadFlags,
    ResultFile,
    WhichScenario,
)
from tandem_cli.designs import read_simulation
from tandem_cli.flags import naming_flags
from tandem_cli.outputs import (
    WHAT_SHOWS_A_SIMULATION,
    check_exports,
    check_writable,
    export_format,
    format_by_suffix,
    print_bytes,
    shows_simulation,
    write_exports,
    write_files,
)
from tandem_cli.plants import read_plant
from tandem_cli.scoring import given_scenario
from tandem_cli.terminal import say
from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.plant.instance import Instance

PlantOutput = Annotated[
    Path | None,
    Option("--output", "-o", metavar="FILE", help="Write a .json or .xlsx file. Default: print the JSON."),
]


def example(
    output: PlantOutput = None,
    aisles: Annotated[bool, Option("--aisles", help="Write the same plant in a hall with aisles.")] = False,
    real_vehicle: Annotated[
        bool, Option("--real-vehicle", help="Give the vehicle an acceleration and a turn rate.")
    ] = False,
) -> None:
    """Write the example plant, a gearbox factory."""
    from tandem_solver.plant.example import example_instance

    _write_plant(example_instance("gearbox-hall" if aisles else "gearbox", real_vehicle), output)


def template(
    output: Annotated[Path, Option("--output", "-o", metavar="FILE", help="A new .xlsx file.")] = Path(
        "plant.xlsx"
    ),
) -> None:
    """Write a workbook to fill in."""
    from tandem_solver.readers.template import template_workbook

    format_by_suffix(output, {".xlsx": "xlsx"})
    check_writable(output)
    if output.exists():
        raise InputError(
            Problem(str(output), "This file exists, and may hold your data. Choose another name.")
        )
    write_files([output], lambda _: template_workbook())


def convert(files: Files, read_options: ReadFlags, output: PlantOutput = None) -> None:
    """Read tables, workbooks or layouts, and print the plant as Tandem understands it."""
    if output:
        check_writable(output, files)
    instance = read_plant(files, read_options).instance
    for warning in instance.warnings() if instance.aisles else instance.odd_figures():
        say(f"Warning: {warning.message}", style="yellow")
    _write_plant(instance, output)


def generate(
    stations: Annotated[int, Option(metavar="N", help="How many stations.")] = 20,
    density: Annotated[
        float, Option(metavar="NUMBER", help="The share of all from-to pairs of stations that have a flow.")
    ] = 0.25,
    seed: Annotated[int, Option(metavar="N", help="The same seed gives the same plant.")] = 0,
    output: PlantOutput = None,
) -> None:
    """Make a random plant for tests, by the method of the source paper."""
    from tandem_solver.plant import generator

    with naming_flags({"stations", "density", "seed"}):
        _write_plant(generator.generate(stations, density, seed), output)


def export(
    files: Files,
    outputs: Annotated[
        list[Path],
        Option(
            "--output",
            "-o",
            metavar="FILE",
            help="The file to write. Its suffix, such as .html, picks the format. Repeat for more files.",
        ),
    ],
    options: ExportScoringFlags,
    read_options: ReadFlags,
    design: DesignFile = None,
    saved: ResultFile = None,
    loop_count: WhichScenario = None,
    period: Annotated[
        str | None, Option(metavar="NAME", help="The period whose figures to show. Default: the busiest.")
    ] = None,
    simulated: Annotated[
        Path | None,
        Option(
            "--simulation",
            metavar="FILE",
            help="A simulation of this design, saved from tandem simulate --json. "
            "It is shown in the report, workbook or drawing.",
        ),
    ] = None,
) -> None:
    """Write a design as a report, drawing, table or layout. Without a design, draw the flows."""
    from tandem_solver.exports.drawing.drawing import draw
    from tandem_solver.exports.plan import check_period

    check_exports(outputs, [*files, design, saved, simulated])
    simulation = read_simulation(simulated) if simulated else None
    if simulation and not any(shows_simulation(path, simulation.options) for path in outputs):
        raise InputError(Problem("--simulation", WHAT_SHOWS_A_SIMULATION))
    reading = read_plant(files, read_options)
    if period is not None:
        with naming_flags():
            check_period(reading.instance, period)
    if not design and not saved and all(export_format(path) == "svg" for path in outputs):
        with naming_flags({"simulation"}):
            write_files(
                outputs, lambda _: draw(reading.instance, period=period, simulation=simulation).encode()
            )
        return
    if design and period and options.transit is False:
        options = options.model_copy(update={"period": period})  # the zone estimate takes one period
    result, scenario = given_scenario(reading, design, saved, loop_count, options)
    with naming_flags({"period", "simulation"}):
        write_exports(
            reading.instance, result, outputs, scenario.loop_count, period=period, simulation=simulation
        )
    if scenario.violations:
        say(f"Warning: This design is not feasible. {scenario.violations[0].message}", style="yellow")


def _write_plant(instance: Instance, output: Path | None) -> None:
    if not output:
        return print_bytes(_plant_json(instance))
    check_writable(output)
    if format_by_suffix(output, {".json": "json", ".xlsx": "xlsx"}) == "json":
        return write_files([output], lambda _: _plant_json(instance))
    from tandem_solver.readers.template import instance_workbook

    if instance.backdrop:
        say("Warning: A workbook cannot hold the backdrop. Write JSON to keep it.", style="yellow")
    return write_files([output], lambda _: instance_workbook(instance))


def _plant_json(instance: Instance) -> bytes:
    """One station, flow, routing, node or edge a line, to be read and edited."""
    encode = json.JSONEncoder(ensure_ascii=False).encode

    def written(value: object, key: str, indent: str) -> str:
        inner = indent + "  "
        if isinstance(value, list) and value:
            brackets = "[]"
            rows = [written(row, key, inner) if key == "periods" else encode(row) for row in value]
        elif isinstance(value, dict) and any(isinstance(part, list | dict) for part in value.values()):
            brackets = "{}"
            rows = [f"{encode(name)}: {written(part, name, inner)}" for name, part in value.items()]
        else:
            return encode(value)
        return f"{brackets[0]}\n{inner}" + f",\n{inner}".join(rows) + f"\n{indent}{brackets[1]}"

    return (written(instance.model_dump(exclude_none=True), "", "") + "\n").encode()
