"""Flags, help and errors."""

import subprocess
import sys

import pytest
from typer.main import get_command

from tandem_cli.main import app
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.job.target import Target
from tandem_solver.version import VERSION
from tests.cli.test_docs import ROOT

COMMANDS = get_command(app).commands


@pytest.mark.parametrize(
    ("command", "model"),
    [
        ("solve", Options),
        ("submit", Options),
        ("simulate", SimulationOptions),
        *((name, ReadOptions) for name in ("solve", "submit", "evaluate", "simulate", "export", "convert")),
    ],
)
def test_every_field_is_a_listed_flag_with_the_schemas_help_and_default(command, model):
    flags = {flag.opts[0]: flag for flag in COMMANDS[command].params}
    fields = dict(model.model_fields)
    if fields.pop("target", None):
        fields |= {name: field for name, field in Target.model_fields.items() if name != "minutes"}
        assert flags["--within"].help == Target.model_fields["minutes"].description
    for name, field in fields.items():
        flag = flags["--" + name.replace("_", "-")]
        assert flag.hidden == (name == "keep_layout")  # a search refuses it
        assert flag.help.startswith(field.description)
        assert flag.default == (None if field.default == [] else field.default)


@pytest.mark.parametrize("command", COMMANDS)
def test_the_manual_names_each_command_and_flag(command):
    page = (ROOT / "docs" / "command-line.md").read_text()
    assert f"tandem {command}" in page
    flags = [flag.opts[0] for flag in COMMANDS[command].params if flag.opts[0].startswith("--")]
    assert [flag for flag in flags if flag not in page] == []


def test_help_loads_no_heavy_library():
    program = (
        "import atexit, sys; from tandem_cli.main import main\n"
        "atexit.register(lambda: print(*sys.modules, file=sys.stderr)); main(['solve', '--help'])"
    )
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, check=True)
    assert "max-workload" in done.stdout
    heavy = {"celery", "fastapi", "httpx", "numba", "numpy", "openpyxl", "scipy", "sqlalchemy"}
    assert "tandem_cli.main" in done.stderr.split()
    assert heavy.isdisjoint(done.stderr.split())


def test_the_version_is_shown(tandem):
    assert tandem("--version").out == f"tandem {VERSION}\n"


@pytest.mark.parametrize(
    ("arguments", "expected"),
    [
        ("solve missing.json", "missing.json"),
        ("solve design.json", "stations"),
        ("solve plant.json --max-workload 70", "--max-workload: Input should be less than or equal to 1"),
        ("solve plant.json --alpha nan", "--alpha: Input should be a finite number"),
        ("solve plant.json --algorithm tabu", "msets"),
        ("solve plant.json --loops many", "--loops: Give a number such as 6"),
        ("solve plant.json --loops 0", "--loops: Input should be greater than or equal to 1"),
        ("solve plant.json --loops 5", "--loops: 5 loops do not fit"),
        (
            "solve plant.json --algorithm msets --objective peak",
            "--objective: The algorithm msets minimises mse",
        ),
        ("solve plant.json --algorithm ots --transit", "--transit: The algorithm ots does not support"),
        ("solve plant.json --together A,Z", "--together: Unknown station 'Z'"),
        ("solve plant.json --together A,B --apart A,B", "--apart: A and B must be apart"),
        ("solve plant.json --start missing.json", "missing.json: No such file"),
        ("solve plant.json --start plant.json", "plant.json, /loops: The key 'loops' is required"),
        ("solve plant.json --speed 0", "--speed: "),
        ("solve plant.json -o report.pdf", "report.pdf: The suffix picks the format"),
        ("solve plant.json -o nowhere/report.html", "There is no folder nowhere"),
        ("solve plant.json -o ./plant.json", "one of the input files"),
        ("convert plant.json -o plant.json", "one of the input files"),
        ("evaluate plant.json --design .", "Is a directory"),
        ("evaluate plant.json --design design.json --loops 3", "This design has 2 loops"),
        ("simulate plant.json", "Give either --design or --result"),
        ("simulate plant.json --design design.json --replications 1", "--replications: "),
        ("export plant.json -o report.html", "Give either --design or --result"),
        ("export plant.json -o report.html --result design.json", "This file is not a result"),
        (
            "export plant.json -o a.svg --result design.json --max-workload 1",
            "--max-workload: The options of a --result",
        ),
        ("generate --stations 2", "--stations: Give a whole number from 3"),
        ("generate -o plant.csv", "Use one of: .json, .xlsx"),
        ("migrate", "TANDEM_DATABASE_URL: This variable must be set"),
        ("purge --older-than nan", "--older-than: "),
        ("purge --older-than 1 --data-dir data", "Set TANDEM_DATABASE_URL, or start tandem serve"),
    ],
)
def test_bad_input_is_named_with_status_2(tandem, arguments, expected):
    run = tandem(*arguments.split())
    assert (run.status, run.out) == (2, "")
    assert expected in run.err
