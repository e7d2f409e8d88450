"""Makes Formgrader's Generate treat a lesson's cells as `predprey handout` does."""

from typing import Any

from nbformat import NotebookNode
from nbgrader.preprocessors import NbGraderPreprocessor

from ..sealing import seal_where_possible
from .markers import marker_faults
from .privacy import is_private_cell

CONFIG_LINES = """
# Predictions and quizzes are sealed when Formgrader generates a unit, as in `predprey handout`.
c.GenerateAssignment.preprocessors.prepend(["predprey_classroom.releasing.formgrader.Seal"])
"""


class Seal(NbGraderPreprocessor):
    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        nb.cells = [cell for cell in nb.cells if not is_private_cell(cell)]
        faults = list(marker_faults(nb, self.config))
        nb.cells, unsealed = seal_where_possible(nb.cells)
        if faults or unsealed:
            raise ValueError(" ".join([*faults, *unsealed]))
        return nb, resources
