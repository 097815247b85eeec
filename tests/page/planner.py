"""The page in a browser tab, and what a planner does with it."""

import base64
import json
import re
import shlex
from pathlib import Path

from playwright.sync_api import expect

EXAMPLES = Path(__file__).parents[2] / "examples"
DESKTOP = {"width": 1360, "height": 900}
PHONE = {"width": 320, "height": 640}
MARKUP = "<img src=x onerror=alert(1)>"

PATIENCE_MS = 120_000
"""Far more than anything takes, since a test machine may be busy."""

_FOLLOW = """fragment => new Promise(arrived => {
    history.replaceState(null, "", "#");
    addEventListener("popstate", () => arrived(), {once: true});
    location.hash = fragment;
})"""

_DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const [name, text] of files) dataTransfer.items.add(new File([text], name));
    dispatchEvent(new DragEvent("drop", {dataTransfer}));
}"""


def example(name="bus-depot", **fields):
    return json.loads((EXAMPLES / f"{name}.optimize.json").read_bytes()) | fields


def fragment(scenario):
    return "#scenario=" + base64.urlsafe_b64encode(json.dumps(scenario).encode()).decode()


def result_by_api(server, path, request):
    response = server.client.post(path, json=request)
    assert response.is_success, response.text
    return server.finished(response.json())["result"]


def best_by_api(server, request):
    return result_by_api(server, "/optimize", request)["scenarios"][0]["best"]


def in_words(design):
    crew, stock = design["repairmen"], design["cold_spares"]
    spares = {0: "no spares", 1: "1 spare"}.get(stock, f"{stock} spares")
    return f"{crew} {'repairman' if crew == 1 else 'repairmen'} and {spares}"


class Planner:
    """A tab. It keeps every request, and everything that the browser complains of."""

    def __init__(self, browser, url, locale="en-GB"):
        self.url = url
        self.context = browser.new_context(
            viewport=DESKTOP, locale=locale, permissions=["clipboard-read", "clipboard-write"]
        )
        self.context.set_default_timeout(PATIENCE_MS)
        self.page = page = self.context.new_page()
        self.requests, self.complaints = [], []
        page.on("request", lambda request: self.requests.append(request))
        page.on("console", lambda message: self.complaints.append(message.text))
        page.on("pageerror", lambda error: self.complaints.append(error.stack))
        self.headline, self.comparison = (
            page.locator("#answer .headline"),
            page.locator(".comparison"),
        )
        self.verdict, self.notes = page.locator("#verdict"), page.locator("#notes")
        self.trouble = page.locator("#trouble")

    def open(self, scenario, state="current"):
        """Follow a link to a scenario. In a tab that has the page, that does not load it again."""
        if self.page.url.startswith(self.url):
            self.page.evaluate(_FOLLOW, fragment(scenario))
        else:
            self.page.goto(f"{self.url}/{fragment(scenario)}")
        if state:
            self.wait(state)

    def open_example(self, name):
        self.page.get_by_text("Examples", exact=True).click()
        self.page.click(f"#examples [data-example={name}]")

    def start_afresh(self):
        self.button("New plan").click()
        self.wait("incomplete")

    def wait(self, state="current"):
        self.page.wait_for_selector("body[data-state]:not([data-state=working])", state="attached")
        assert self.page.get_attribute("body", "data-state") == state, self.trouble.inner_text()

    def field(self, label):
        return self.page.get_by_label(label, exact=True).filter(visible=True)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def enter(self, label, text, state="current"):
        self.field(label).fill(text)
        self.field(label).press("Enter")
        self.wait(state)

    def fill(self, answers):
        """Type into each box, or choose from each menu, that has one of these labels."""
        for label, text in answers.items():
            field = self.field(label)
            is_menu = field.evaluate("field => field.matches('select')")
            (field.select_option if is_menu else field.fill)(text)

    def mean(self, words):
        """Say what the target means."""
        self.page.get_by_role("radio", name=words).check()

    def unfold(self, title):
        summary = self.page.locator("summary", has_text=title)
        summary.evaluate("summary => summary.parentElement.open = true")

    def show_detail(self):
        self.page.get_by_text("More detail").click()
        expect(self.page.locator("#measures:not(.outdated)")).to_be_visible()
        self.wait()

    def upload(self, button, name, content, state="current"):
        """Choose a file, and wait for its review."""
        with self.page.expect_file_chooser() as chooser:
            self.button(button).press("Enter")
        chooser.value.set_files({"name": name, "mimeType": "text/csv", "buffer": content.encode()})
        expect(self.page.locator("#file-title")).to_contain_text(name)
        return self.review(state)

    def drop(self, files, state="current"):
        """Drop texts, by their files' names, on the page, and wait for their review."""
        self.page.evaluate(_DROP, list(files.items()))
        return self.review(state)

    def review(self, state="current"):
        view = self.page.locator("#file-view")
        expect(view).not_to_have_attribute("data-state", "working")
        assert view.get_attribute("data-state") == state, view.inner_text()[:500]
        return view

    def needed(self):
        return self.page.locator("#needed li").all_inner_texts()

    def report(self):
        self.button("Report").click()
        return self.page.locator("#report")

    def printed_pages(self, paper="A4"):
        return len(re.findall(rb"/Type /Page\b", self.page.pdf(format=paper)))

    def request(self):
        """Return the request that the page makes of its scenario."""
        return json.loads(shlex.split(self.copied("Copy as curl"))[-1])

    def overflow(self):
        """Return by how much the page, or a card, is wider than its room."""
        spare = "all => Math.max(...all.map(each => each.scrollWidth - each.clientWidth))"
        return self.page.locator("html, .card, .paper").evaluate_all(spare)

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
        text = started.value.path().read_text(encoding="utf-8-sig")
        return started.value.suggested_filename, text.splitlines()

    def copied(self, name):
        self.page.locator("#toast").evaluate("toast => toast.replaceChildren()")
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
        own = (f"{self.url}/", "blob:", "data:")
        foreign = [each.url for each in self.requests if not each.url.startswith(own)]
        complaints = self.complaints.copy()
        self.requests.clear()
        self.complaints.clear()
        assert not foreign, foreign
        assert not complaints, complaints
