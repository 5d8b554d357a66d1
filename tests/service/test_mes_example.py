"""The example of an MES that plans one week and then the next."""

import runpy
from pathlib import Path

from tests.reference import faults

EXAMPLE = Path(__file__).parents[2] / "examples" / "mes.py"


def test_next_week_s_plan_relieves_the_installed_design_within_the_moves_allowed(http, monkeypatch, capsys):
    monkeypatch.setenv("TANDEM_URL", http.url)
    mes = runpy.run_path(str(EXAMPLE), run_name="__main__")

    def selected(reference, orders):
        job = http.get("/v1/jobs", params={"reference": reference}).json()["items"][0]
        assert list(faults(mes["instance"](orders), http.get(f"/v1/jobs/{job['id']}/result").json())) == []
        return http.get(f"/v1/jobs/{job['id']}/scenarios/{job['selected_loop_count']}").json()

    def homes(scenario):
        return {station: loop["id"] for loop in scenario["loops"] for station in loop["stations"]}

    installed, replanned = selected("week 14", mes["THIS_WEEK"]), selected("week 15", mes["NEXT_WEEK"])
    moved = [station for station, loop in homes(replanned).items() if homes(installed)[station] != loop]
    assert 0 < len(moved) <= mes["MAX_MOVES"]
    printed = capsys.readouterr().out
    assert all(f"Move {station} from" in printed for station in moved)

    unchanged = http.post(
        "/v1/evaluations", json={"instance": mes["instance"](mes["NEXT_WEEK"]), "design": installed}
    )
    assert replanned["value"] < unchanged.json()["scenarios"][0]["value"]
