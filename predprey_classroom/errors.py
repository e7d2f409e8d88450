"""How the command speaks of trouble: in plain lines of its own, with no tracebacks or logs."""

import logging

import click

SILENT = logging.Logger("silent", logging.CRITICAL + 1)
"""For nbgrader's parts, which would log every restored cell and stopped kernel."""


class Slip(click.ClickException):
    """Something that the user can put right. The message names the cause."""
