"""Turns names that students chose into names that are safe as paths, on any system."""

import hashlib
import re
from collections.abc import Collection
from pathlib import PurePosixPath

_RESERVED = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.I)  # by Windows


def _safe(text: str) -> str:
    safe = re.sub(r"[^\w .,@+'()-]", "_", text).strip(" .") or "_"
    return f"_{safe}" if _RESERVED.fullmatch(safe) else safe


def safe_id(text: str) -> str:
    """Unchanged if it is safe. Otherwise a short hash keeps different ids apart."""
    safe = _safe(text).encode()[:100].decode(errors="ignore")
    return text if safe == text else f"{safe}-{hashlib.sha256(text.encode()).hexdigest()[:6]}"


def safe_path(path: str, taken: Collection[str]) -> str:
    """A relative path that cannot leave its folder, nor collide with those `taken`."""
    parts = [_safe(part).encode()[-150:].decode(errors="ignore") for part in path.split("/")[-6:]]
    wanted = found = PurePosixPath(*parts)
    others = [PurePosixPath(other.casefold()) for other in taken]
    for number in range(2, len(taken) + 3):
        folded = PurePosixPath(str(found).casefold())
        if not any(folded.is_relative_to(one) or one.is_relative_to(folded) for one in others):
            break
        found = PurePosixPath(f"{wanted.stem} ({number}){wanted.suffix}")
    return str(found)
