"""A browser tab, and what an engineer does and reads in it."""

import re

from playwright.sync_api import expect

from tandem_solver.wording import percent

PATIENCE_MS = 90_000  # the machine may be loaded
ON_SCREEN = """(ground, spot) => {
    const fromMetres = new DOMMatrix(ground.dataset.floor.split(" ").map(Number));
    const { x, y } = DOMMatrix.fromMatrix(ground.getScreenCTM()).multiply(fromMetres).transformPoint(spot);
    return [x, y];
}"""


class Visitor:
    def __init__(self, page, url):
        self.page = page
        self.page.set_default_timeout(PATIENCE_MS)
        self.verdict = self.page.locator(".verdict")
        self.floor = self.page.locator(".floor-frame > svg")
        self.alert = self.page.get_by_role("alert")
        self.chips = self.page.get_by_role("group", name="Options that are set", exact=True).locator(".chip")
        self.faults = []
        self._url = url
        self._refusals = []
        self._listeners = {
            "console": self._note_message,
            "pageerror": lambda error: self.faults.append(str(error)),
            "request": self._note_request,
        }
        for event, listener in self._listeners.items():
            self.page.on(event, listener)

    def leave(self):
        """Makes the tab as good as new."""
        for event, listener in self._listeners.items():
            self.page.remove_listener(event, listener)
        self.page.unroute_all()
        self.page.goto(f"{self._url}/healthz")  # no script runs there that could store something again
        self.page.evaluate("sessionStorage.clear()")
        self.page.goto("about:blank")

    def open(self, address):
        return self.page.goto(self._url + address)

    def open_plant(self, http, instance, screen=""):
        self.open(f"/#/plants/{http.post('/v1/instances', json=instance).json()['id']}{screen}")
        expect(self.floor).to_be_visible()

    def in_script(self, script, expression, given=None):
        """The expression's value, with a module of the page as `script` and the argument as `given`."""
        module = f"const script = await import('/static/scripts/{script}')"
        return self.page.evaluate(f"async (given) => {{ {module}; return {expression} }}", given)

    def allow_refusal(self, status):
        """Chromium itself logs each answer with an error status, however well the page handles it."""
        self._refusals.append(f"Failed to load resource: the server responded with a status of {status}")

    def _note_message(self, message):
        if message.type in ("error", "warning") and not message.text.startswith(tuple(self._refusals)):
            self.faults.append(message.text)

    def _note_request(self, request):
        if not request.url.startswith((f"{self._url}/", "data:", "blob:")):
            self.faults.append(f"A call to {request.url}")

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def link(self, name):
        return self.page.get_by_role("link", name=name, exact=True)

    def field(self, label):
        """The label may go on with a unit."""
        return self.page.get_by_label(re.compile(rf"^{re.escape(label)}( \(.*\))?$"))

    def fill(self, entries):
        for label, value in entries.items():
            self.field(label).fill(str(value))

    def expect_fields(self, entries):
        for label, value in entries.items():
            expect(self.field(label)).to_have_value(str(value))

    def unfold(self, title):
        self.page.locator("summary", has_text=title).click()

    def choose_files(self, files, button="Choose files"):
        with self.page.expect_file_chooser() as chooser:
            self.button(button).click()
        chooser.value.set_files(files)

    def design(self, fewest, most, effort=0.05, further=None):
        self.unfold("More options")
        self.fill({"Fewest vehicles to try": fewest, "Most vehicles to try": most, "Effort": effort})
        self.fill(further or {})
        self.button("Design the loops").click()

    def download(self, button):
        """The name and the bytes of the file that the button saves."""
        with self.page.expect_download() as saving:
            button.click()
        return saving.value.suggested_filename, saving.value.path().read_bytes()

    def export(self, file_format):
        self.button("Download").click()
        saved = self.download(self.page.locator(f'[data-format="{file_format}"]'))
        self.button("Close").click()
        return saved

    def station(self, name):
        return self.floor.locator(f'[data-station="{name}"] circle').first

    def on_screen(self, x, y):
        """Where a spot of the floor, in metres, is in the window."""
        self.floor.scroll_into_view_if_needed()
        return self.floor.locator("[data-floor]").evaluate(ON_SCREEN, {"x": x, "y": y})

    def click_floor(self, *spots):
        for spot in spots:
            self.page.mouse.click(*self.on_screen(*spot))

    def drag_on_floor(self, start, end):
        self.page.mouse.move(*self.on_screen(*start))
        self.page.mouse.down()
        self.page.mouse.move(*self.on_screen(*end), steps=3)
        self.page.mouse.up()

    def tab_to(self, target):
        expect(target).to_be_enabled()
        for _ in range(300):  # a full page of jobs, which other tests leave, has some 90 stops
            if target.evaluate("element => element === document.activeElement"):
                return
            self.page.keyboard.press("Tab")
        raise AssertionError(f"The Tab key does not reach {target}")

    def press(self, target):
        """By keyboard alone."""
        self.tab_to(target)
        self.page.keyboard.press("Enter")

    def stored_plant(self, http):
        """The instance on the screen with the form."""
        self.page.wait_for_url(re.compile(r"#/plants/[\w-]+(\?|$)"))
        plant_id = re.search(r"#/plants/([\w-]+)", self.page.url)[1]
        return http.get(f"/v1/instances/{plant_id}").json()["instance"]

    def figures(self):
        """The row of headline figures, by their names."""
        row = self.page.locator(".figures")
        expect(row).to_be_visible()
        return dict(zip(*(row.locator(tag).all_text_contents() for tag in ("dt", "dd")), strict=True))

    def rows(self, table):
        """The text of each cell, by the row's first cell."""
        rows = self.page.get_by_role("table", name=table, exact=True).locator("tbody tr")
        expect(rows.first).to_be_visible()
        cells = rows.evaluate_all("rows => rows.map(row => [...row.cells].map(cell => cell.textContent))")
        return {first: rest for first, *rest in cells}

    def wait_for_design(self, loop_count):
        expect(self.floor.locator("[data-loop]")).to_have_count(loop_count)
        expect(self.button("Download")).to_be_enabled()

    def expect_workloads(self, scenario, limit):
        """The bars show this scenario of the API."""
        self.wait_for_design(scenario["loop_count"])
        for loop in (scenario["network"] or scenario)["loops"]:
            figure = percent(loop["workload"], limit) + (" !" if loop["workload"] > limit else "")
            expect(self.page.locator(f'[data-bar="{loop["id"]}"] .figure')).to_have_text(figure)

    def scrolls_sideways(self):
        return self.page.evaluate("document.documentElement.scrollWidth > innerWidth")


def text_file(name, content):
    buffer = content.encode() if isinstance(content, str) else content
    return {"name": name, "mimeType": "text/plain", "buffer": buffer}
