import os
import socket
import subprocess
import sys
import time
import urllib.request
from contextlib import contextmanager, suppress

import pytest
from book import PYODIDE, ROOT, build, served
from filelock import FileLock
from playwright.sync_api import expect, sync_playwright

from classes import command

_FLAGS = [
    *("--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync"),
    *("--disable-background-networking", "--disable-component-update"),
]


@pytest.fixture
def page(system_tool):
    """A page that may talk only to this machine. It keeps a list of what else was asked for."""
    chromium = system_tool("chromium", "chromium-browser", "google-chrome")
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=_FLAGS)
        context = browser.new_context(viewport={"width": 1280, "height": 900})
        context.set_default_timeout(120_000)
        page = context.new_page()
        page.outside_requests = []

        def refuse(route):
            page.outside_requests.append(route.request.url)
            route.abort()

        context.route(lambda url: url.startswith("http") and "//127.0.0.1:" not in url, refuse)
        yield page
        browser.close()


@pytest.fixture
def lab(tmp_path):
    """Starts `predprey lab FOLDER`, and gives its address."""

    @contextmanager
    def start(folder):
        with socket.create_server(("127.0.0.1", 0)) as probe:
            port = probe.getsockname()[1]
        options = ("--no-browser", "--ip=127.0.0.1", f"--port={port}", "--IdentityProvider.token=t")
        own = {f"JUPYTER_{name}_DIR": str(tmp_path / name) for name in ("CONFIG", "DATA")}
        quiet = {"stdout": subprocess.DEVNULL, "stderr": (tmp_path / "lab.log").open("w")}
        line, address = command("lab", folder, *options), f"http://127.0.0.1:{port}"
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with quiet["stderr"], subprocess.Popen(line, env=os.environ | own, **quiet) as server:
            try:
                while server.poll() is None:
                    with suppress(OSError), opener.open(f"{address}/api"):
                        break
                    time.sleep(0.2)
                yield address
            finally:
                server.terminate()

    return start


@pytest.fixture(scope="session")
def node_module():
    def find(name):
        folder = ROOT / "node_modules" / name
        return folder if folder.is_dir() else pytest.skip(f"{name} is missing: run `npm ci`")

    return find


@pytest.fixture(scope="session")
def site(tmp_path_factory, node_module):
    """The whole book with its own Python. The first worker that needs it builds it for all."""
    node_module("pyodide")
    shared = tmp_path_factory.getbasetemp()
    shared = shared.parent if "PYTEST_XDIST_WORKER" in os.environ else shared
    with FileLock(shared / "book.lock"):
        if not (shared / "site").is_dir():
            subprocess.run([sys.executable, ROOT / ".ci" / "pyodide.py", PYODIDE], check=True)
            build(shared / "site", shared / "book-cache", "--pyodide", PYODIDE)
    return shared / "site"


@pytest.fixture
def address(site, page):
    """Of the served book. No script may fail, and no other host may be asked for anything."""
    failures = []
    page.on("pageerror", lambda error: failures.append(str(error)))
    with served(site) as address:
        yield address
    assert failures == [] and page.outside_requests == []
