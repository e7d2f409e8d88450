"""Where the lessons are: inside the package in a wheel, and beside it in a checkout."""

from pathlib import Path

_IN_WHEEL = Path(__file__).parent / "_shipped"
ROOT = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[1]
COURSE, BOOK, DOCS = ROOT / "course", ROOT / "jupyter_book", ROOT / "docs"


def units() -> list[str]:
    return sorted(source.stem for source in (COURSE / "source").glob("*/*.md"))
