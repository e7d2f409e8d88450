"""How the command speaks of trouble: in plain lines of its own, with no tracebacks or logs."""

import logging
from collections.abc import Sequence

import click

SILENT = logging.Logger("silent", logging.CRITICAL + 1)
"""For nbgrader's parts, which would log every restored cell and stopped kernel."""


def some(names: Sequence[str], most: int = 8) -> str:
    """A list that stays short on a terminal, and cannot hold a student's control characters."""
    printable = ["".join(c if c.isprintable() else "?" for c in name) for name in names[:most]]
    return ", ".join(printable) + f" and {len(names) - most} more" * (len(names) > most)


def coded(code: str, warning: str) -> str:
    """A warning ends in its code, which stays the same when its words change."""
    return f"{warning} [{code}]"


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'s' * (number != 1)}"


class UserError(click.ClickException):
    """Something that the user can put right. The message names the cause."""


class Busy(UserError):
    """Another command is working on the course."""
