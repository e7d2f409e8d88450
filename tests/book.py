"""Building the book, serving it, and working its pages as a reader does."""

import functools
import http.server
import os
import re
import threading
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

from classes import predprey
from predprey_classroom.assignment import grade_id, without_markers
from predprey_classroom.lessons import shipped_assignment
from predprey_classroom.shipped import units

ROOT = Path(__file__).parents[1]
PYODIDE = ROOT / ".pyodide"
LESSONS = units()[1:]
SHOW_EVERYTHING = """() => {
  document.querySelectorAll("article details").forEach((fold) => (fold.open = true));
  document.querySelectorAll("[data-after]").forEach((part) => (part.hidden = false));
  const images = [...document.querySelectorAll("article img")];
  images.forEach((image) => (image.loading = "eager"));
  return Promise.allSettled(images.map((image) => image.decode()));
}"""


def build(site, cache, *options, fails=False):
    environment = os.environ | {"XDG_CACHE_HOME": str(cache)}
    return predprey("book", site, *options, env=environment, fails=fails)


def pages_of(site):
    paths = (path.relative_to(site) for path in sorted(site.rglob("*.html")))
    return [path.as_posix() for path in paths if "_static" not in path.parts]


class _Handler(http.server.SimpleHTTPRequestHandler):
    """Sends no special header, and compresses nothing."""

    def log_message(self, *_):
        pass

    def copyfile(self, source, target):
        self.server.sent.append((self.path, os.fstat(source.fileno()).st_size))
        super().copyfile(source, target)


@contextmanager
def served(site, sent=None):
    """Below a folder, as on GitHub Pages. `sent` collects the path and the size of each file."""
    handler = functools.partial(_Handler, directory=site.parent)
    with http.server.ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        server.sent = [] if sent is None else sent
        server.handle_error = lambda *_: None  # a browser may hang up on a download
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/{site.name}"
        server.shutdown()


def model_code(unit):
    """By grade id, as a reader would type it."""
    return {
        grade_id(cell): without_markers(cell.source)
        for cell in shipped_assignment(unit).source.cells
        if cell.cell_type == "code" and cell.metadata.get("nbgrader", {}).get("solution")
    }


def editor_of(page, cell):
    return page.locator(".editor", has=page.locator(f'textarea[data-cell="{cell}"]'))


def attempt(editor, source=None):
    """Types the code, presses Check or Run, and returns the result once it is there."""
    if source is not None:
        editor.get_by_role("textbox").fill(source)
    editor.get_by_role("button", name=re.compile("^(Check|Run)$")).click()
    result = editor.locator(".result")
    expect(result.locator("> *").first).to_be_visible(timeout=200_000)
    return result
