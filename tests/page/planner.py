"""The page in a browser tab, and what a planner does with it."""

import base64
import json
from pathlib import Path

from playwright.sync_api import expect

EXAMPLES = Path(__file__).parents[2] / "examples"
CHARTS = ("frontier", "map", "breakdown", "failed", "availability", "reliability", "sweep")
DESKTOP = {"width": 1360, "height": 900}

PATIENCE_MS = 120_000
"""Far more than anything takes, since a test machine may be busy."""

_FOLLOW = """fragment => new Promise(arrived => {
    history.replaceState(null, "", "#");
    addEventListener("popstate", () => arrived(), {once: true});
    location.hash = fragment;
})"""


def example(name="bus-depot", **fields):
    return json.loads((EXAMPLES / f"{name}.optimize.json").read_bytes()) | fields


def fragment(scenario):
    return "#scenario=" + base64.urlsafe_b64encode(json.dumps(scenario).encode()).decode()


def best_by_api(server, request):
    job = server.finished(server.client.post("/optimize", json=request).json())
    return job["result"]["scenarios"][0]["best"]


def in_words(design):
    return f"{design['repairmen']} repairmen and {design['cold_spares']} spares"


class Planner:
    """A tab. It keeps every request, and everything that the browser complains of."""

    def __init__(self, browser, url):
        self.url = url
        self.context = browser.new_context(
            viewport=DESKTOP, permissions=["clipboard-read", "clipboard-write"]
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = page = self.context.new_page()
        self.requests, self.complaints = [], []
        page.on("request", lambda request: self.requests.append(request))
        page.on("console", lambda message: self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        self.headline, self.comparison = page.locator(".headline"), page.locator(".comparison")
        self.trouble = page.locator("#trouble")

    def open(self, scenario, state="current"):
        """Follow a link to a scenario. In a tab that has the page, that does not load it again."""
        if self.page.url.startswith(self.url):
            self.page.evaluate(_FOLLOW, fragment(scenario))
        else:
            self.page.goto(f"{self.url}/{fragment(scenario)}")
        self.wait(state)

    def wait(self, state="current"):
        self.page.wait_for_selector("body:is([data-state=current], [data-state=stale])")
        assert self.page.get_attribute("body", "data-state") == state, self.trouble.inner_text()

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def enter(self, label, text, state="current"):
        self.field(label).fill(text)
        self.field(label).press("Enter")
        self.wait(state)

    def unfold(self, title):
        self.page.locator("details", has_text=title).evaluate("details => details.open = true")

    def error_at(self, label):
        """Return the message of a field that is marked, visible and described by it."""
        field = self.field(label)
        expect(field).to_have_attribute("aria-invalid", "true")
        expect(field).to_be_visible()
        return self.page.inner_text(f"#{field.get_attribute('aria-describedby').split()[-1]}")

    def scenario(self):
        """Return what the address holds."""
        code = self.page.evaluate("location.hash").removeprefix("#scenario=")
        return json.loads(base64.urlsafe_b64decode(code + "=="))

    def trace(self, chart, name):
        traces = self.page.locator(f"#{chart} .chart").evaluate("chart => chart.data")
        return next(trace for trace in traces if trace.get("name") == name)

    def click_point(self, chart, x, y):
        """Click the place in a chart that has these coordinates."""
        element = self.page.locator(f"#{chart} .chart")
        element.scroll_into_view_if_needed()
        across, up = element.evaluate("({layout}) => [layout.xaxis.range, layout.yaxis.range]")
        box = element.locator(".nsewdrag").bounding_box()
        self.page.mouse.move(
            box["x"] + box["width"] * (x - across[0]) / (across[1] - across[0]),
            box["y"] + box["height"] * (up[1] - y) / (up[1] - up[0]),
        )
        expect(element.locator(".hovertext")).to_be_visible()
        self.page.mouse.down()
        self.page.mouse.up()

    def download(self, name):
        with self.page.expect_download() as started:
            self.button(name).click()
        return started.value.path().read_text().splitlines()

    def copied(self, name):
        self.button(name).click()
        expect(self.page.locator("#toast")).to_contain_text("is copied")
        return self.page.evaluate("navigator.clipboard.readText()")

    def hold(self, pattern):
        """Hold back the next request that matches. Returns a function that waits for its route."""
        routes = []
        self.page.route(pattern, lambda route: routes.append(route), times=1)

        def held():
            for _ in range(PATIENCE_MS // 50):
                if routes:
                    return routes[0]
                self.page.wait_for_timeout(50)
            raise AssertionError(f"No request matched {pattern}.")

        return held

    def sent(self, path):
        """Return the bodies that were posted to a path."""
        return [each.post_data_json for each in self.requests if each.url == self.url + path]

    def refused(self, reason):
        """Chromium logs each request that fails. Require that of this reason, and excuse it."""
        self.page.evaluate("0")
        others = [text for text in self.complaints if str(reason) not in text]
        assert others != self.complaints
        self.complaints[:] = others

    def check_and_forget(self):
        own = (f"{self.url}/", f"blob:{self.url}/", "data:")
        foreign = [each.url for each in self.requests if not each.url.startswith(own)]
        complaints = self.complaints.copy()
        self.requests.clear()
        self.complaints.clear()
        assert not foreign, foreign
        assert not complaints, complaints
