"""Puts a figure in the notebook together with its alt text."""

import base64
import html
import io

import matplotlib.pyplot as plt
from IPython.display import display
from matplotlib.figure import Figure


def show(figure: Figure, alt: str) -> None:
    """Display a figure and close it.

    Parameters
    ----------
    figure : matplotlib.figure.Figure
        The figure.
    alt : str
        A sentence that says what the figure shows, for readers who cannot see it.
    """
    if not isinstance(figure, Figure):
        raise TypeError(f"show takes a figure, as in `fig, ax = plt.subplots()`, not {figure!r}")
    png = encode_png(figure)
    plt.close(figure)
    # JupyterLab drops the alt text of a PNG output, and some viewers drop HTML: give both.
    bundle = {"text/html": image_tag(png, alt), "image/png": png, "text/plain": alt}
    display(bundle, metadata={"image/png": {"alt": alt}}, raw=True)


def encode_png(figure: Figure) -> str:
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", facecolor="white")
    return base64.b64encode(buffer.getvalue()).decode("ascii")


def image_tag(png: str, alt: str) -> str:
    return (
        f'<img alt="{html.escape(alt)}" style="max-width:100%;height:auto" '
        f'src="data:image/png;base64,{png}">'
    )
