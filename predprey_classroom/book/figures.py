"""Writes a page's figures and animations as files, and gives the markup for each."""

import base64
import html
import io
import re
from dataclasses import dataclass, field

from PIL import Image

from ..errors import UserError
from .markup import Assets

_FILM = re.compile(r'data-frames="([^"]*)"')


@dataclass
class Figures:
    assets: Assets
    pictures: list[tuple[str, str]] = field(default_factory=list)
    """The address from the site's root, and the alt text, of each figure so far."""
    _films: int = 0

    def markup(self, png: str, metadata: dict[str, str]) -> str:
        if not (alt := metadata.get("alt")):
            remedy = 'End with show(fig, "what it shows").'
            raise UserError(f"A figure in {self.assets.page} has no alt text. {remedy}")
        number, content = len(self.pictures) + 1, small_png(base64.b64decode(png))
        address = self.assets.add(f"figure-{number}.png", content)
        self.pictures.append((address.removeprefix(self.assets.to_root), alt))
        unit = re.match(r"\d+", self.assets.page)
        label = f"{int(unit[0])}.{number}" if unit else number
        # On a phone, the link opens the figure at full size. A screen reader has read the alt text.
        return (
            f'<figure id="figure-{number}"><a class="figure" href="{address}">'
            f"{image_tag(address, content, alt)}</a><figcaption><b>Figure {label}.</b> "
            f'<span aria-hidden="true">{html.escape(alt)}</span></figcaption></figure>'
        )

    def with_films_apart(self, markup: str) -> str:
        """An animation's frames become a file, which is fetched when it is played."""

        def apart(frames: re.Match[str]) -> str:
            self._films += 1
            address = self.assets.add(f"film-{self._films}.bin", base64.b64decode(frames[1]))
            return f'data-src="{address}"'

        return _FILM.sub(apart, markup) if "<predprey-player" in markup else markup


def image_tag(address: str, png: bytes, alt: str) -> str:
    """With its size stated, so that the text stays still while pictures arrive."""
    width, height = Image.open(io.BytesIO(png)).size
    return (
        f'<img src="{address}" alt="{html.escape(alt)}" width="{width}" height="{height}" '
        'loading="lazy">'
    )


def small_png(png: bytes) -> bytes:
    """A chart has few colours, so a palette cuts it to a third."""
    image, buffer = Image.open(io.BytesIO(png)).convert("RGB"), io.BytesIO()
    image.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(buffer, "png")
    return buffer.getvalue()
