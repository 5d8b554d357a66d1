"""The report and the drawing as Chromium lays them out: on a phone, on A4 and zoomed in."""

import shutil
import subprocess
from functools import cache
from itertools import pairwise

import pytest
from playwright.sync_api import sync_playwright

from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.formats import export
from tandem_solver.schema.notice import Notice
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.evaluation import evaluate
from tests.exports.results import PICTURE, evaluated, worked_example
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, load, plant_of
from tests.web.conftest import chromium  # noqa: F401

A4 = {"width": 688, "height": 1016}  # in pixels, within the margins
BOXES = "(all) => all.map((one) => one.getBoundingClientRect().toJSON())"


@pytest.fixture(scope="module")
def tab(chromium):  # noqa: F811
    with sync_playwright() as playwright, playwright.chromium.launch(executable_path=chromium) as browser:
        yield browser.new_page()


def show(tab, markup, size=A4, media="print"):
    tab.set_viewport_size(size)
    tab.emulate_media(media=media)
    tab.goto("about:blank")
    tab.set_content(markup)


def printed_pages(tab):
    if not shutil.which("pdftotext"):
        pytest.skip("Reading a PDF needs poppler's pdftotext")
    command = ["pdftotext", "-layout", "-", "-"]
    text = subprocess.run(command, input=tab.pdf(format="A4"), capture_output=True, check=True).stdout
    return [" ".join(page.split()) for page in text.decode().split("\f")]


@cache
def in_a_row(loops, name="Station"):
    """A design and one with a vehicle less."""
    names = [f"{name} {number}" for number in range(2 * loops)]
    positions = {station: (12 * number, 30 * (number % 2)) for number, station in enumerate(names)}
    plant = plant_of(positions, [(a, b, 2) for a, b in pairwise(names)], name=name)
    pairs = [names[start : start + 2] for start in range(0, len(names), 2)]
    instance, result = evaluated(plant, {"loops": pairs})
    fewer = evaluate(instance, {"loops": [pairs[0] + pairs[1], *pairs[2:]]})
    return instance, aggregate(result.options, fewer.scenarios + result.scenarios, [])


@pytest.mark.parametrize("name", ["Station", "W" * 190])
def test_nothing_runs_off_a_phones_screen(tab, name):
    show(tab, export(*in_a_row(6, name), "html").decode(), {"width": 390, "height": 800}, "screen")
    assert tab.evaluate("document.documentElement.scrollWidth") == 390
    assert min(box["height"] for box in tab.locator(".charts text:not([transform])").evaluate_all(BOXES)) > 9


def test_the_first_printed_page_holds_the_answer_even_for_a_tall_floor_and_long_texts(tab):
    tall = [station | {"x": station["y"], "y": station["x"]} for station in EXAMPLE["stations"]]
    instance, result = evaluated(EXAMPLE | {"stations": tall, "name": "Long name " * 19}, EXAMPLE_DESIGN)
    warnings = [Notice(code="assumed_unit", message=f"Unit {n} is assumed. " * 12) for n in range(30)]
    warnings += result.warnings
    show(tab, export(instance, result.model_copy(update={"warnings": warnings}), "html").decode())
    first, second, *_ = printed_pages(tab)
    assert all(
        part in first
        for part in (result.summary, "L1 36%", "Cost", "Main risk", "Real vehicles", "Written on")
    )
    assert second.startswith("What to watch")


def test_a_short_table_is_not_split_between_pages(tab):
    show(tab, export(*in_a_row(6), "html", 6).decode())
    tab.locator("#workloads tbody tr").nth(1).evaluate(
        """(row, page) => {
          const section = row.closest("section"), filler = document.createElement("div");
          section.before(filler);
          const needed = row.getBoundingClientRect().bottom - filler.getBoundingClientRect().top;
          filler.style = `break-before: page; height: ${page - needed - 12}px`;
        }""",
        A4["height"],
    )
    (page,) = [page for page in printed_pages(tab) if "Own loads" in page]
    assert all(f"L{number} " in page.partition("Own loads")[2] for number in range(1, 7))


def test_every_name_of_a_crowded_floor_prints_at_six_points_or_more(tab):
    plant = load("shop-100-1")
    names = [station["id"] for station in sorted(plant["stations"], key=lambda station: station["x"])]
    strips = [names[start : start + 10] for start in range(0, 100, 10)]
    show(tab, export(*evaluated(plant, {"loops": strips}, transit=False), "html").decode())
    readable = tab.evaluate(
        """() => {
          const named = (root) => [...root.querySelectorAll("[data-station] text")];
          const points = (picture) => 12 * picture.getScreenCTM().a * 0.75;
          const overview = document.querySelector(".drawing > svg");
          const found = named(overview).map((text) => [text.textContent, points(overview)]);
          for (const part of document.querySelectorAll(".part > svg")) {
            const view = part.viewBox.baseVal;
            for (const text of named(document.querySelector("#floor"))) {
              const x = text.getAttribute("x") - view.x, y = text.getAttribute("y") - view.y;
              if (x > 15 && x < view.width - 15 && y > 10 && y < view.height) {
                found.push([text.textContent, points(part)]);
              }
            }
          }
          return found;
        }"""
    )
    assert {name for name, _ in readable} == set(names)
    assert min(points for _, points in readable) >= 6


@pytest.mark.parametrize("width", [300, 688, 1400])
def test_the_keys_entries_keep_clear_of_each_other(tab, width):
    aisles = {"nodes": [{"id": "a", "x": 0, "y": 0}, {"id": "b", "x": 90, "y": 0}], "drawn": True}
    plant = EXAMPLE | {"aisles": aisles | {"edges": [{"from": "a", "to": "b"}]}}
    drawing = draw(*evaluated(plant, EXAMPLE_DESIGN, transit=False))
    show(tab, f"<style>body > svg {{ width: {width}px; height: auto }}</style>{drawing}")
    boxes = tab.locator("[data-key], [data-scale]").evaluate_all(BOXES)
    assert len(boxes) == 6
    for number, a in enumerate(boxes):
        for b in boxes[:number]:
            gaps = a["left"] - b["right"], b["left"] - a["right"], 4 * (a["top"] - b["bottom"])
            assert max(gaps) > width / 100


def test_zooming_as_the_manual_says_keeps_every_mark_and_line_at_its_size(tab):
    show(tab, draw(*worked_example()), media="screen")
    measure = """() => [...document.querySelectorAll("[data-floor] :not(g, title, tspan)")].map((one) => {
      const scale = one.getScreenCTM().a, style = getComputedStyle(one);
      const isLine = !one.closest("[data-pin]") && style.stroke !== "none";
      return isLine ? parseFloat(style.strokeWidth) * scale : scale;
    })"""
    before = tab.evaluate(measure)
    tab.evaluate(
        """(z) => {
          const picture = document.querySelector("svg"), { width, height } = picture.viewBox.baseVal;
          picture.setAttribute("viewBox", `0 0 ${width / z} ${height / z}`);
          for (const one of picture.querySelectorAll("[data-floor] *")) {
            if (one.dataset.pin) {
              const [x, y] = one.dataset.pin.split(" ");
              one.setAttribute("transform", `translate(${x} ${y}) scale(${1 / z}) translate(${-x} ${-y})`);
            } else if (one.hasAttribute("stroke-width") && !one.closest("[data-pin]")) {
              one.setAttribute("stroke-width", one.getAttribute("stroke-width") / z);
            }
          }
        }""",
        4,
    )
    assert len(before) > 20
    assert tab.evaluate(measure) == pytest.approx(before, rel=1e-3)


def test_the_reports_policy_lets_the_floor_plan_show(tab):
    refusals = []
    tab.on("console", lambda message: refusals.append(message.text))
    show(
        tab, export(*evaluated(EXAMPLE | {"backdrop": {"picture": PICTURE}}, EXAMPLE_DESIGN), "html").decode()
    )
    assert tab.locator(".drawing image").evaluate("(image) => image.decode().then(() => true)")
    assert not refusals
