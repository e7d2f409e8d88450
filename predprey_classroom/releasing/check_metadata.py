"""nbgrader's CheckCellMetadata, without proving its schema sound again at every cell."""

from typing import Any

from jsonschema import ValidationError
from jsonschema.validators import validator_for
from nbformat import NotebookNode
from nbgrader import preprocessors
from nbgrader.nbgraderformat import MetadataValidator
from nbgrader.nbgraderformat.common import BaseMetadataValidator

from ..assignment import cell_label


class _Shape(BaseMetadataValidator):
    def validate_cell(self, cell: NotebookNode) -> None:
        if cell.metadata.get("nbgrader", {}).get("schema_version") == self.schema_version:
            for error in validator_for(self.schema)(self.schema).iter_errors(
                cell.metadata.nbgrader
            ):
                raise ValidationError(f"{cell_label(cell)}, in its metadata: {error.message}")
        else:
            super().validate_cell(cell)


class _Validator(MetadataValidator, _Shape):
    """nbgrader's own rules, which call `_Shape` in place of their base."""


class CheckCellMetadata(preprocessors.CheckCellMetadata):
    def preprocess(self, nb: NotebookNode, resources: Any) -> tuple[NotebookNode, Any]:
        _Validator().validate_nb(nb)
        return nb, resources
