"""Lets a notebook run to its end before every exercise is answered."""

import traceback
from collections.abc import Iterator
from contextlib import contextmanager

import matplotlib.pyplot as plt

__all__ = ["once_answered"]


@contextmanager
def once_answered() -> Iterator[None]:
    """Run a block that needs an answer. If it meets a stub, say so in place of a traceback.

    Only `NotImplementedError` is caught, so a real mistake still shows its traceback.
    """
    figures = set(plt.get_fignums())
    try:
        yield
    except NotImplementedError as error:
        if error.args:  # a stub's error has no message; this one comes from a library
            raise
        for number in set(plt.get_fignums()) - figures:
            plt.close(number)
        stub = traceback.extract_tb(error.__traceback__)[-1].name
        if stub.isidentifier():
            print(f"Not attempted yet: write `{stub}` above, then run this cell again.")
        else:
            print("Not attempted yet: put your code in place of `raise NotImplementedError()`.")
