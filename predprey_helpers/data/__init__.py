"""Field data: the lynx and hare record, and a reader for counts of your own."""

from .pelts import lynx_and_hare
from .reader import DataWarning, read_counts

__all__ = ["DataWarning", "lynx_and_hare", "read_counts"]
