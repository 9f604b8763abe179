"""A compiler at work in the Dagster UI."""

import re


class Compiler:
    def __init__(self, page, port):
        self.page, self.address = page, f"http://127.0.0.1:{port}"
        page.set_default_timeout(120_000)

    def open(self, job):
        self.page.goto(f"{self.address}/locations/inventory/jobs/{job}/playground")

    def fill_in(self, option, value):
        line = self.page.locator(".CodeMirror-line", has_text=f"{option}:")
        line.click()
        self.page.keyboard.press("End")
        self.page.keyboard.press("Shift+Home")
        self.page.keyboard.insert_text(f"{option}: '{value}'")
        self.page.wait_for_timeout(2000)  # The Launchpad takes up an edit only after a pause.

    def launch(self):
        self.page.get_by_role("button", name="Launch Run").click()
        self.page.wait_for_url("**/runs/*")
        assert self.page.get_by_text(re.compile("^RUN_(SUCCESS|FAILURE)$")).first.inner_text() == "RUN_SUCCESS"

    def summary(self):
        self.page.get_by_text("[Show Markdown]").last.click()
        self.page.get_by_role("dialog").get_by_role("listitem").first.wait_for()
        return self.page.get_by_role("dialog").inner_text()

    def run(self, job):
        self.open(job)
        self.launch()
        return self.summary()
