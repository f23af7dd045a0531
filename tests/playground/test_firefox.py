"""The main paths through the playground in Firefox, as Debian ships it. Marionette drives it."""

import shutil
import socket

import pytest
from marionette_driver import By, Wait
from marionette_driver.keys import Keys
from marionette_driver.marionette import Marionette

from benchmarks.browser import serving
from tests.support.files import TESTS

from .pages import ENDLESS, RED

FIREFOX = shutil.which("firefox-esr") or shutil.which("firefox")
pytestmark = [pytest.mark.slow, pytest.mark.skipif(not FIREFOX, reason="needs Firefox")]


class Tab:
    def __init__(self, browser):
        self.browser = browser

    def find(self, selector):
        return self.browser.find_element(By.CSS_SELECTOR, selector)

    def wait_for(self, selector, text):
        script = "return document.querySelector(arguments[0])?.textContent ?? ''"
        found = Wait(self.browser, timeout=120, interval=0.1)
        found.until(lambda it: text in it.execute_script(script, [selector]), message=text)

    def write(self, editor, text):
        content = self.find(f"#{editor} .cm-content")
        content.send_keys(Keys.CONTROL, "a")
        content.send_keys(text.replace("\n", " "))


@pytest.fixture
def tab(site, tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as free:
        port = free.getsockname()[1]
    # With a proxy that is not there, Firefox can reach nothing but the loopback address.
    prefs = {"network.proxy.type": 1, "network.proxy.socks": "127.0.0.1"}
    prefs |= {"network.proxy.socks_port": 1, "network.proxy.socks_remote_dns": True}
    log = str(tmp_path / "firefox.log")
    with serving(site) as url:
        browser = Marionette(bin=FIREFOX, port=port, headless=True, prefs=prefs, gecko_log=log)
        try:
            browser.start_session()
            browser.navigate(url)
            yield Tab(browser)
        finally:
            browser.cleanup()


def test_edit_stop_and_keep_drafts(tab):
    tab.write("program", ENDLESS)
    tab.write("host", "[ (mine, 1) | ]")
    tab.wait_for("#result-view", "still running")
    tab.find("#run").click()
    Wait(tab.browser, timeout=60).until(lambda _: tab.find("#stop").is_enabled())
    tab.find("#stop").click()
    tab.wait_for("#result-view", "Stopped.")
    tab.write("program", RED)
    tab.wait_for("#result-view", "(mine, 1 # red)")

    tab.find("#menu optgroup:not(#drafts) option").click()
    tab.browser.refresh()
    link = (TESTS / "stored" / "v3.link").read_text().strip()
    tab.browser.navigate(tab.browser.get_url() + link)
    tab.wait_for("#program .cm-content", "n + 1")
    tab.write("host", "[ | ]")
    tab.wait_for("#drafts", "shared link")
    tab.find("#drafts option:last-child").click()
    tab.wait_for("#result-view", "(mine, 1 # red)")


def test_rewrite_by_hand(tab):
    tab.write("program", RED)
    tab.write("host", "[ (a, 1) (b, 2) | ]")
    tab.find("#hand-tab").click()
    tab.wait_for("#hand-rule", "r (2)")
    tab.find("#hand-next").click()
    tab.find("#hand-apply").click()
    tab.wait_for("#hand-rule", "r (1)")
    assert tab.find("#hand-match").text == "node a"
    tab.find("#hand-back").click()
    tab.wait_for("#hand-rule", "r (2)")
