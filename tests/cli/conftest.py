import json
from dataclasses import dataclass

import pytest

from tandem_cli.main import main
from tests.plants import EXAMPLE


@dataclass
class Run:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """The working folder, with the worked example as plant.json and its design as design.json."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "plant.json").write_text(json.dumps(EXAMPLE))
    (tmp_path / "design.json").write_text(json.dumps({"loops": [["A", "B", "C"], ["D", "E"]]}))
    return tmp_path


@pytest.fixture
def tandem(folder, capsys, monkeypatch):
    """Runs the command in this process, which saves loading the solver each time."""
    for setting in ("DATABASE_URL", "BROKER_URL", "URL", "API_KEY", "API_KEYS", "DATA_DIR"):
        monkeypatch.delenv(f"TANDEM_{setting}", raising=False)

    def run(*arguments):
        with pytest.raises(SystemExit) as ended:
            main([str(argument) for argument in arguments])
        return Run(ended.value.code, *capsys.readouterr())

    return run
