"""Digests of all that a result depends on. A result is used only while they still hold."""

from functools import cache
from pathlib import Path

import autograder_tests
import predprey_helpers

from ..assignment import Assignment, grade_id
from ..course import Course
from ..files import digest, files_in


@cache
def grader_digest() -> str:
    classroom = Path(__file__).parents[1]
    folders = [
        Path(package.__file__ or "").parent for package in (autograder_tests, predprey_helpers)
    ]
    folders += [classroom / step for step in ("repair", "running", "grading")]
    found = [(folder.name, files_in(folder)) for folder in folders]
    found.append(("", {name: classroom / name for name in ("points.py", "syntax.py")}))
    return digest(
        {
            f"{top}/{n}": path
            for top, files in found
            for n, path in files.items()
            if n.endswith(".py")
        }
    )


def lesson_digest(course: Course, assignment: Assignment) -> str:
    versions = (assignment, *assignment.earlier)
    cells = [(c.source, c.metadata.get("nbgrader")) for one in versions for c in one.source.cells]
    tracked = {
        name: list(filter(None, map(grade_id, release.cells)))
        for name, release in assignment.releases.items()
    }
    return digest(
        {
            **{f"/{name}": content for name, content in assignment.grading_files.items()},
            "notebook": str(cells).encode(),
            "releases": str(tracked).encode(),
            "seed": course.secret_seed.encode(),
        }
    )
