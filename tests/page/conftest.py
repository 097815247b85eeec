"""The machine's Chromium. Every test also fails on a console error or a request to another host."""

import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.page.planner import DESKTOP, PATIENCE_MS, Planner

_FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]


@pytest.fixture(scope="session")
def chromium():
    """Skips the tests on a machine with no browser, but never in CI."""
    path = shutil.which("chromium") or shutil.which("chromium-browser")
    if not path and not os.environ.get("CI"):
        pytest.skip("chromium is not installed")
    assert path, "CI must install chromium."
    return path


@pytest.fixture(scope="package")
def browser(chromium):
    """Not for the session: while Playwright runs, no other test can start an event loop."""
    expect.set_options(timeout=PATIENCE_MS)
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=_FLAGS)


@pytest.fixture(scope="package")
def shared_tab(browser, server):
    tab = Planner(browser, server.url)
    tab.page.goto(server.url)
    tab.wait("incomplete")
    return tab


@pytest.fixture
def planner(shared_tab):
    """A tab that earlier tests have used, which saves loading the chart library again."""
    yield shared_tab
    shared_tab.page.unroute_all(behavior="ignoreErrors")
    shared_tab.page.emulate_media(color_scheme="light")
    shared_tab.page.locator("details").evaluate_all("all => all.forEach(d => d.open = false)")
    shared_tab.start_afresh()
    shared_tab.page.set_viewport_size(DESKTOP)
    shared_tab.check_and_forget()


@pytest.fixture
def new_tab(browser):
    """Opens a tab, on the server with a given URL, that shares nothing with any other."""
    tabs = []
    yield lambda url, **options: tabs.append(Planner(browser, url, **options)) or tabs[-1]
    for tab in tabs:
        tab.context.close()
        tab.check_and_forget()
