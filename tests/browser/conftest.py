import os
import socket
import subprocess
import time
import urllib.request
from contextlib import contextmanager, suppress

import pytest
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
        quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
        line, address = command("lab", folder, *options), f"http://127.0.0.1:{port}"
        opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))
        with subprocess.Popen(line, env=os.environ | own, **quiet) as server:
            try:
                while server.poll() is None:
                    with suppress(OSError), opener.open(f"{address}/api"):
                        break
                    time.sleep(0.2)
                yield address
            finally:
                server.terminate()

    return start
