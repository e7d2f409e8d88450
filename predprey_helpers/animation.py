"""A small player for the grid worlds: play, pause and a scrubber, with no kernel or network."""

import base64
import html
import io
import json
import zlib
from dataclasses import dataclass
from importlib import resources

import numpy as np
from matplotlib.colors import ListedColormap
from matplotlib.image import imsave
from numpy.typing import ArrayLike, NDArray

from ._arguments import positive
from .plots.charts import checked_cells
from .plots.style import CellKey, World, cell_key
from .solvers.food_chain import FoodChainRun
from .solvers.results import GridRun

__all__ = ["Animation", "animate"]


@dataclass(frozen=True, repr=False)
class Animation:
    """A player that shows itself in a notebook. `html` is all that a web page needs."""

    html: str
    alt: str

    def _repr_html_(self) -> str:
        return self.html

    def __repr__(self) -> str:
        return f"<Animation: {self.alt}>"


def animate(
    run: GridRun | FoodChainRun | ArrayLike,
    *,
    fps: float = 20,
    alt: str | None = None,
    world: World | None = None,
) -> Animation:
    """Make a player for a run of the grid world or of the food chain.

    A cell takes two bits, so 300 frames of an 80 x 80 grid stay under 0.7 MB however crowded.

    Parameters
    ----------
    run : GridRun, FoodChainRun or array_like
        A run, or a sequence of pictures whose cells are 0 to 3, as for `plots.plot_grid`.
    fps : float
        Frames a second.
    alt : str, optional
        What the animation shows, for readers who cannot see it.
    world : {"bunnies_and_foxes", "food_chain"}, optional
        What the cells stand for. The default is the run's own world, and for bare pictures the
        first.
    """
    key = cell_key(
        world or ("food_chain" if isinstance(run, FoodChainRun) else "bunnies_and_foxes")
    )
    alt = key.alt if alt is None else alt
    pictures = run.frames if isinstance(run, GridRun | FoodChainRun) else run
    if pictures is None:
        raise ValueError("This run kept no frames: run it again with keep_frames=True")
    frames = checked_cells(pictures, key, dimensions=3)
    settings = {
        "shape": frames.shape,
        "fps": positive("fps", fps),
        "colours": key.colours,
        "names": key.names,
        "alt": alt,
    }
    script = resources.files(__package__).joinpath("player.js").read_text(encoding="utf-8")
    # The picture inside the element is what shows where scripts do not run.
    return Animation(
        f'<predprey-player data-settings="{html.escape(json.dumps(settings))}" '
        f'data-frames="{_pack(frames)}"><img alt="{html.escape(alt)}" width="400" '
        f'style="image-rendering:pixelated" src="data:image/png;base64,{_poster(frames[0], key)}">'
        f"</predprey-player><script>{script}</script>",
        alt,
    )


def _pack(frames: NDArray[np.uint8]) -> str:
    cells = np.pad(frames.ravel(), (0, -frames.size % 4))
    packed = cells[0::4] | cells[1::4] << 2 | cells[2::4] << 4 | cells[3::4] << 6
    return base64.b64encode(zlib.compress(packed.tobytes(), 3)).decode("ascii")


def _poster(frame: NDArray[np.uint8], key: CellKey) -> str:
    buffer = io.BytesIO()
    imsave(buffer, frame, cmap=ListedColormap(key.colours), vmin=0, vmax=3, format="png")
    return base64.b64encode(buffer.getvalue()).decode("ascii")
