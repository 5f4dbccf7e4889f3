import shutil
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

PROGRAMS = {
    "chromium": ("chromium", "chromium-browser", "google-chrome"),
    "firefox": ("firefox-esr", "firefox"),
}
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
# Firefox resolves no name, and keeps no page alive for Back, which Playwright would not see return.
PREFERENCES = {"network.dns.disabled": True, "browser.sessionhistory.max_total_viewers": 0}


@pytest.fixture(scope="module")
def launch():
    """Gives a browser by its name. The tests of a module share it."""
    browsers = {}

    def launched(name):
        if not (path := next(filter(None, map(shutil.which, PROGRAMS[name])), None)):
            pytest.skip(f"{name} is not on the PATH")
        if name not in browsers:
            own = (
                {"args": QUIET}
                if name == "chromium"
                else {"channel": "moz-firefox", "firefox_user_prefs": PREFERENCES}
            )
            browsers[name] = getattr(playwright, name).launch(executable_path=path, **own)
        return browsers[name]

    with sync_playwright() as playwright:
        yield launched
        for browser in browsers.values():
            browser.close()


@pytest.fixture
def browser():
    return "chromium"


@pytest.fixture
def open_page(launch, browser):
    """Opens a file without a network. A request or an error fails the test."""
    offline = {"offline": True} if browser == "chromium" else {}
    context = launch(browser).new_context(viewport={"width": 1280, "height": 800}, **offline)
    page, trouble, local = context.new_page(), [], ("file:", "data:", "blob:")
    page.on("pageerror", lambda error: trouble.append(str(error)))
    page.on("console", lambda message: message.type != "error" or trouble.append(message.text))
    page.on("request", lambda r: r.url.startswith(local) or trouble.append(r.url))

    def opened(path):
        page.goto(Path(path).resolve().as_uri())
        return page

    yield opened
    context.close()
    assert trouble == []
