"""What a saved notebook shows in place of an explorer's widget.

A widget lives in its kernel, so in a reopened notebook JupyterLab has only an error to show for
it. An ordinary output is saved with the file. So each widget is followed by one, with a picture
and a way back, which the widget hides for as long as it is alive.
"""

import uuid

import ipywidgets
from IPython.display import display

_WAY_BACK = (
    "The sliders work only while Python is running. To bring them back, run the cells above and "
    "then this one."
)
# A widget that failed to load has text but no elements. One whose kernel was restarted is marked.
_JUPYTERLAB_STYLE = """<style>
.jp-OutputArea-child:has(+ * .predprey-stand-in) > .jp-OutputArea-output:not(:has(*)),
.predprey-explorer.jupyter-widgets-disconnected { display: none !important; }
.jp-OutputArea-child:has(.predprey-explorer.jupyter-widgets-disconnected) + * .predprey-stand-in {
  display: block;
}
</style>"""


def display_with_stand_in(widget: ipywidgets.Widget, picture: str) -> None:
    name = f"predprey-{uuid.uuid4().hex}"
    hider = ipywidgets.HTML(f"<style>.{name} {{ display: none; }}</style>")
    hider.layout.display = "none"
    live = ipywidgets.VBox([widget, hider]).add_class("predprey-explorer")
    # A notebook that is not trusted shows this text, which would otherwise be the widget's repr.
    display(live._repr_mimebundle_() | {"text/plain": "A figure with sliders."}, raw=True)
    stand_in = f'<div class="predprey-stand-in {name}"><p><em>{_WAY_BACK}</em></p>{picture}</div>'
    display({"text/html": _JUPYTERLAB_STYLE + stand_in, "text/plain": _WAY_BACK}, raw=True)
