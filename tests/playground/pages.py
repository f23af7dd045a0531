"""What the tests do on a page of the playground."""

from pathlib import Path

from playwright.sync_api import expect

from benchmarks.browser import settle

expect.set_options(timeout=60_000)

RED = "Main = r!\nr(x: list) [ (1, x) | ] => [ (1, x # red) | ] interface = {1}"
ENDLESS = "Main = r!\nr(n: int) [ (1, n) | ] => [ (1, n + 1) | ] interface = {1} where n > 0"


def write(page, editor, text):
    page.click(f"#{editor} .cm-content")
    page.keyboard.press("ControlOrMeta+a")
    page.keyboard.insert_text(text)


def work(page):
    return page.evaluate("JSON.parse(Object.values(sessionStorage)[0]).work")


def result(page):
    settle(page)
    return page.locator("#result-view").locator("details pre, .notice.bad").text_content()


def open_tab(page, name):
    page.get_by_role("tab", name=name, exact=True).click()
    settle(page)


def downloaded(page, button):
    with page.expect_download() as download:
        page.get_by_role("button", name=button).click()
    return Path(download.value.path()).read_text()


def drop(page, **files):
    """Drop files together. An underscore in a keyword stands for the dot in the file's name."""
    script = """(files) => {
      const transfer = new DataTransfer();
      for (const name in files) transfer.items.add(new File([files[name]], name.replace("_", ".")));
      return transfer;
    }"""
    page.dispatch_event("header", "drop", {"dataTransfer": page.evaluate_handle(script, files)})
