"""A real Chromium on the real stack. Each test also fails on a console error or a call to another host."""

import os
import shutil
from pathlib import Path

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.web.jobs import GEARBOX, Job
from tests.web.visitor import PATIENCE_MS, Visitor


@pytest.fixture(scope="session", autouse=True)
def chromium():
    """The browser's program. It is looked for first, so that no server starts for tests that are skipped."""
    if program := shutil.which("chromium"):
        return program
    with sync_playwright() as playwright:
        program = playwright.chromium.executable_path
    if not Path(program).exists():
        give_up = pytest.fail if os.environ.get("TANDEM_TEST_REQUIRE_BROWSER") == "1" else pytest.skip
        give_up("No browser for the web page's tests: install chromium, or run `playwright install chromium`")
    return program


# Not for the whole session: Playwright's event loop would stay in the way of other tests' asyncio.
@pytest.fixture(scope="package")
def browser(chromium):
    expect.set_options(timeout=PATIENCE_MS)
    flags = ["--disable-gpu", "--disable-software-rasterizer"]  # imitating a graphics card is slow
    with (
        sync_playwright() as playwright,
        playwright.chromium.launch(executable_path=chromium, args=flags) as launched,
    ):
        yield launched


@pytest.fixture(scope="package")
def laptop(browser):
    """One window for all tests, as a new one costs seconds. Only each job's settings outlast a test."""
    with browser.new_context(viewport={"width": 1366, "height": 768}, reduced_motion="reduce") as window:
        window.new_page()
        yield window


@pytest.fixture
def tablet(browser):
    with browser.new_context(viewport={"width": 820, "height": 1180}, has_touch=True) as window:
        yield window


@pytest.fixture
def phone(browser):
    with browser.new_context(viewport={"width": 390, "height": 844}, has_touch=True) as window:
        yield window


@pytest.fixture
def visit(laptop):
    """Opens a tab for the service at a URL."""
    visitors = []

    def open_tab(url, window=laptop):
        visitors.append(Visitor(window.new_page(), url))
        return visitors[-1]

    yield open_tab
    for visitor in visitors:
        visitor.page.close()
    assert [fault for visitor in visitors for fault in visitor.faults] == []


@pytest.fixture
def visitor(laptop, service):
    """In the tab that stays open, which saves starting one."""
    yield (visitor := Visitor(laptop.pages[0], service.url))
    visitor.leave()
    assert visitor.faults == []


@pytest.fixture(scope="package")
def solved(http):
    """The example plant, where 4 vehicles are too few and 8 or 9 are plenty, however well the search does."""
    return Job.solve(http, GEARBOX, loops={"min": 4, "max": 9}, effort=0.05, max_workload=0.8)
