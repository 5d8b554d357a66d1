"""A visitor types, wanders off, comes back and reloads at random. Each job has exactly what is then on show.

The fields come from the page's own declarations, so a new one is tried without a change here.
"""

import json
import os
import random
from functools import reduce

import pytest
from playwright.sync_api import expect

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.plant.instance import Instance
from tests.plants import AISLE_EXAMPLE
from tests.web.jobs import Job
from tests.web.visitor import text_file

PLANT = AISLE_EXAMPLE | {"periods": [{"name": "day", "flows": AISLE_EXAMPLE["flows"]}, {"name": "night"}]}
DESIGN = [["A", "B", "C"], ["D", "E"]]
GROUPS = {"together": ["A", "B"], "apart": ["A", "E"], "hold": ["C"]}
ON_SHOW = """(form) => Object.fromEntries([...form.querySelectorAll("[name]")].map((input) => {
    const chips = [...input.closest(".field").querySelectorAll(".chip")].map((chip) => chip.textContent);
    const words = input.selectedOptions?.[0].text ?? input.placeholder;
    return [input.name, { text: input.value, words, chips, off: input.disabled }];
}))"""


class Wanderer:
    def __init__(self, visitor, http, seed):
        self.visitor, self.page, self.http, self.random = visitor, visitor.page, http, random.Random(seed)
        self.form = self.page.locator("form", has=visitor.button("Design the loops"))
        visitor.allow_refusal(422)
        visitor.open("/")
        self.fields = visitor.in_script("settings/declared.js", "JSON.parse(JSON.stringify(script.FIELDS))")
        visitor.choose_files(text_file("plant.json", json.dumps(PLANT)))
        self.drawn = []
        self.has_files = True
        self.shown = None  # what the form showed when it was last left

    def on_show(self):
        return self.form.evaluate(ON_SHOW)

    def type_into(self, field):
        self.form.locator("details").evaluate("details => (details.open = true)")
        control = self.form.locator(f'[name="{field["name"]}"]').last
        shown = self.on_show()[field["name"]]
        if shown["off"] or shown["chips"]:
            return
        match field["kind"]:
            case "number":
                control.fill(self._number(field, shown))
            case "text":
                control.fill(f"Word {self.random.randrange(100)}")
            case "choice":
                control.select_option(index=self.random.randrange(control.locator("option").count()))
            case "design":
                control.set_input_files(text_file("design.json", json.dumps({"loops": DESIGN})))
                expect(self.visitor.button("Design with 2 loops ✕")).to_be_visible()
            case "groups" | "stations":
                for station in GROUPS[field["name"]]:
                    self.form.locator(f'[name="{field["name"]}"]').first.select_option(station)
                    self.visitor.button(f"Add to {field['label'].lower()}").first.click()

    def _number(self, field, shown):
        """Near what the field shows, with either decimal mark."""
        usual = number_in(shown["text"] or shown["words"]) or (30 if field["name"] == "target/minutes" else 2)
        if field.get("whole"):
            return str(max(int(usual) + self.random.randint(-1, 1), field.get("min", 0)))
        value = min(
            max(round(usual * self.random.uniform(0.5, 1), 2), field.get("min", 0)), field.get("max", 1e9)
        )
        return f"{value:g}".replace(".", self.random.choice(".,"))

    def reload(self):
        self.page.reload()
        self.has_files = False

    def see_past_jobs(self):
        self.visitor.link("Past jobs").click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text("Past jobs")
        self.page.go_back()

    def read_again(self):
        if self.has_files:
            address = self.page.url
            self.visitor.button("Read again").click()
            self.page.wait_for_url(lambda url: url != address)

    def discard_a_floor(self):
        self.visitor.link("Edit the aisles").click()
        self.visitor.button("Erase all").click()
        self.visitor.button("Discard").click()
        self.visitor.button("Discard it").click()

    def draw_and_go_back(self):
        self.drawn.append(10 + 20 * len(self.drawn))
        self.visitor.link("Edit the aisles").click()
        for y in (0, -7):
            self.visitor.fill({"x": self.drawn[-1], "y": y})
            self.visitor.button("Click here").click()
        self.visitor.button("Use this floor").click()
        expect(self.form).to_be_visible()
        self.page.go_back()
        expect(self.visitor.button("Use this floor")).to_be_visible()
        self.page.go_back()

    def submit_and_change_settings(self):
        self.submit()
        self.page.reload()
        self.has_files = False
        self.visitor.link("Change settings").click()

    def submit_and_go_back(self):
        self.submit()
        self.page.go_back()

    def settle(self):
        """Takes back what the service refuses, which the page must have marked."""
        refusal = self.form.get_by_role("alert")
        while True:
            self.visitor.button("Design the loops").click()
            expect(self.visitor.link("Change settings").or_(refusal)).to_be_visible()
            if not refusal.count():
                return
            assert "/" not in refusal.inner_text()
            name = self.form.locator("[aria-invalid]").first.get_attribute("name")
            field = next(field for field in self.fields if field["name"] == name)
            if field.get("folded"):
                self.visitor.chips.filter(has_text=f"{field['label']}:").click()
            else:
                self.type_into(field)
            self.shown = self.on_show()

    def submit(self):
        self.shown = self.on_show()
        self.settle()
        job_id = self.page.url.partition("#/jobs/")[2][:36]
        self.http.post(f"/v1/jobs/{job_id}/cancel")
        self._check(Job(self.http, job_id))

    def _check(self, job):
        shown, instance = self.shown, Instance.model_validate(job.instance())
        options = ResolvedOptions.model_validate(job.result()["options"])
        growth = number_in(shown["growth"]["text"]) or 0
        name = shown["name"]["text"] + (f", demand +{growth:g}%" if growth else "")
        assert (instance.name, job.state["first_loop_count"]) == (name, in_force(shown["loops/min"]))
        assert instance.flows[0].rate == pytest.approx(PLANT["flows"][0]["rate"] * (1 + growth / 100))
        assert shown["reference"]["text"] in ("", job.state["reference"])
        assert sorted(node.x for node in instance.aisles.nodes if node.y == -7) == self.drawn
        for field in self.fields:
            if field["part"] != "page" and field["name"] not in ("name", "loops/min"):
                holder = instance if field["part"] == "changes" else options
                value = reduce(lambda part, key: getattr(part, key, None), field["name"].split("/"), holder)
                check_field(field, shown[field["name"]], value, instance)


def number_in(text):
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return None


def in_force(shown):
    return number_in(shown["text"] or shown["words"])


def check_field(field, shown, value, instance):
    match field["kind"]:
        case "choice" if field["name"] == "period":
            assert value == (
                shown["text"] or (None if "All" in shown["words"] else instance.heaviest_period())
            )
        case "choice" if shown["off"] and field["name"].startswith("target/"):
            assert value is None
        case "choice":
            assert [value, shown["words"]] in field["choices"], field
        case "stations":
            assert [f"{name} ✕" for name in value] == shown["chips"], field
        case _ if shown["off"]:
            assert (shown["text"], shown["words"]) == ("", "Not used"), field
        case "number" if value is None:
            assert not in_force(shown), field
        case "number":
            assert value * (100 if field.get("share") else 1) == pytest.approx(in_force(shown)), field
        case "text":
            assert (value or "") == shown["text"], field
        case "groups":
            assert [f"{name} ✕" for group in value for name in group] == shown["chips"], field
        case "design":
            assert ([loop.stations for loop in value.loops] if value else []) == DESIGN * len(shown["chips"])


@pytest.mark.parametrize("seed", os.environ.get("TANDEM_TEST_SEEDS", "1").split())
def test_each_job_has_exactly_the_settings_on_show(visitor, http, seed):
    wanderer = Wanderer(visitor, http, int(seed))
    detours = [wanderer.reload, wanderer.see_past_jobs, wanderer.discard_a_floor, wanderer.draw_and_go_back]
    detours += [wanderer.submit_and_change_settings, wanderer.submit_and_go_back]
    wanderer.random.shuffle(detours)
    # The files are gone after a reload.
    detours = [wanderer.read_again, *detours[:2], wanderer.read_again, *detours[2:]]
    fields = wanderer.random.sample(wanderer.fields, len(wanderer.fields))
    for turn, detour in enumerate(detours):
        for field in fields[turn :: len(detours)]:
            wanderer.type_into(field)
        wanderer.shown = wanderer.on_show()
        detour()
        assert wanderer.on_show() == wanderer.shown, detour.__name__
    wanderer.submit()
