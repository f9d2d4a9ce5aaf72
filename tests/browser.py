"""Driving the desk in headless Chromium."""

import os
from pathlib import Path

from axe_playwright_python.sync_playwright import Axe

from tests.cast import PASSWORD


class Visitor:
    """One person's browser window. `page` is Playwright's."""

    def __init__(self, context, url):
        self.page, self.url, self.errors = context.new_page(), url, []
        self.page.set_default_timeout(20_000)
        self.page.on("pageerror", lambda error: self.errors.append(str(error)))
        self.page.on("console", self._note_blocked_content)

    def _note_blocked_content(self, message):
        if "Content Security Policy" in message.text:
            self.errors.append(message.text)

    def go(self, path):
        self.page.goto(self.url + path)
        return self.page

    def sign_in(self, username, password=PASSWORD):
        page = self.go("/accounts/login/")
        page.get_by_label("Username").fill(username)
        page.get_by_label("Password").fill(password)
        page.get_by_role("button", name="Sign in", exact=True).click()
        page.wait_for_url(lambda url: "/accounts/login/" not in url)

    def inspect(self, name):
        """axe must find no serious fault. With SCREENSHOTS set to a folder, a picture goes there too."""
        if folder := os.environ.get("SCREENSHOTS"):
            self.page.screenshot(path=Path(folder, f"{name}.png"), full_page=True)
        violations = Axe().run(self.page).response["violations"]
        serious = [each for each in violations if each["impact"] in ("serious", "critical")]
        assert not [(name, each["id"], each["nodes"][0]["html"]) for each in serious]
