"""Pictures of the student's result against the expected one."""

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .mistakes import Picture

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_YOURS, _EXPECTED = "#CC79A7", "#333333"


def curves(
    yours: tuple[ArrayLike, ArrayLike], expected: tuple[ArrayLike, ArrayLike], x: str, y: str
) -> Picture:
    def draw(ax: "Axes") -> str:
        ax.plot(*yours, color=_YOURS, linewidth=2.5, label="yours")
        ax.plot(*expected, color=_EXPECTED, linestyle="--", linewidth=1.2, label="expected")
        low, high = np.nanmin(expected[1]), np.nanmax(expected[1])
        reach = 3 * (high - low) or 1  # keep the expected curve readable beside a wild one
        bottom, top = ax.get_ylim()
        ax.set(xlabel=x, ylabel=y, ylim=(max(bottom, low - reach), min(top, high + reach)))
        ax.legend()
        return f"Your {y} against {x}, which parts from the expected curve."

    return draw


def histogram(yours: NDArray, cdf: Callable[[NDArray], NDArray], edges: NDArray, x: str) -> Picture:
    """Bars for the share of `yours` between `edges`, under the shares that `cdf` gives."""

    def draw(ax: "Axes") -> str:
        shares = np.histogram(yours, edges)[0] / len(yours)
        outside = 1 - shares.sum()
        label = f"yours ({outside:.0%} off the chart)" if outside > 0.1 else "yours"
        ax.stairs(shares, edges, fill=True, color=_YOURS, label=label)
        ax.stairs(np.diff(cdf(edges)), edges, color=_EXPECTED, linewidth=1.5, label="expected")
        ax.set(xlabel=x, ylabel="share of results")
        ax.legend()
        return f"A histogram of your {x}, which does not match the expected outline."

    return draw


def bars(labels: Sequence[str], yours: ArrayLike, expected: ArrayLike, y: str) -> Picture:
    def draw(ax: "Axes") -> str:
        at = np.arange(len(labels))
        ax.bar(at - 0.2, yours, 0.4, color=_YOURS, label="yours")
        ax.bar(at + 0.2, expected, 0.4, color=_EXPECTED, label="expected")
        ax.set_xticks(at, labels)
        ax.set_ylabel(y)
        ax.grid(False, axis="x")
        ax.legend(loc="lower right", bbox_to_anchor=(1, 0.98), ncols=2, borderaxespad=0)
        return f"Your {y} beside the expected, for: {', '.join(labels)}."

    return draw
