"""The playground in Chromium, from a server on the loopback address. All other requests fail."""

import os
import shutil
import subprocess
import sys

import pytest
from filelock import FileLock

from benchmarks.browser import CHROMIUM, chromium, serving, settle
from tests.support.files import ROOT


@pytest.fixture(scope="module")
def site(tmp_path_factory, worker_id):
    """It is built once for all of pytest's workers."""
    if not (CHROMIUM and shutil.which("npm")):
        pytest.skip("needs Chromium and npm")
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "site"
    with FileLock(f"{folder}.lock"):
        if not (folder / "licences.txt").exists():
            command = ["npm", "--prefix", ROOT / "editors" / "playground", "run", "build"]
            subprocess.run(
                [*command, "--", folder], check=True, env=os.environ | {"PYTHON": sys.executable}
            )
    return folder


@pytest.fixture
def visit(site):
    """Opens a page in a fresh profile. It may neither throw, nor ask for anything but the site."""
    troubles = []
    with serving(site) as url, chromium() as browser:

        def route(request):
            if request.request.url.startswith((url, f"blob:{url.partition('/some')[0]}")):
                return request.continue_()
            troubles.append(request.request.url)
            return request.abort()

        def open_page(fragment="", wait=True, beside=None, prepare=None, **options):
            """With `beside`, it is another tab of that page's profile."""
            context = beside.context if beside else browser.new_context(**options)
            context.route("**/*", route)
            if prepare:
                prepare(context)
            page = context.new_page()
            page.on("pageerror", lambda error: troubles.append(error))
            page.on("dialog", lambda dialog: troubles.append(dialog))
            page.on("response", lambda response: response.ok or troubles.append(response))
            page.goto(url + fragment)
            if wait:
                settle(page)
            return page

        yield open_page
    assert not troubles
