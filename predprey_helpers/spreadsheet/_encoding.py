"""Turns bytes into text, whichever encoding a program chose."""

import codecs
import re

_MARKS = (  # UTF-32 comes first, since its mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
# What Excel writes as plain "CSV" around the world, the commonest first.
_CODE_PAGES = (
    *("cp1252", "cp1250", "cp1251", "mac_roman", "cp1254", "cp1253", "cp1255", "cp1256"),
    *("cp1257", "cp932", "gb18030", "cp949", "cp950"),
)


def decode_text(raw: bytes, name: str, encoding: str | None = None) -> tuple[str, str]:
    """Return a file's text, without any byte-order mark, and its encoding.

    Parameters
    ----------
    raw : bytes
        The file's content.
    name : str
        What messages call the file.
    encoding : str, optional
        Without it, Unicode is recognised and an older code page is guessed. A wrong guess
        garbles accented letters, but never digits.

    Raises
    ------
    ValueError
        If the bytes are not text in that encoding.
    """
    encoding = encoding or _unicode_form(raw) or _code_page(raw)
    try:
        return raw.decode(encoding).lstrip("\ufeff"), encoding
    except LookupError:
        raise ValueError(f"{encoding!r} is not the name of a text encoding.") from None
    except UnicodeDecodeError as error:
        line = error.object[: error.start].count(b"\n") + 1
        raise ValueError(
            f"{name} is not valid {encoding} text at byte {error.start}, on line {line}. Open it "
            "in a text editor, retype any garbled letter, and save it with the encoding UTF-8."
        ) from None


def _unicode_form(raw: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if raw.startswith(mark):
            return encoding
    # Unmarked UTF-16: the digits and delimiters have a zero in every other byte.
    even, odd = raw[0::2].count(0), raw[1::2].count(0)
    if max(even, odd) > max(len(raw) / 8, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return "utf-8" if _is_utf_8(raw) or _is_mostly_utf_8(raw) else None


def _is_utf_8(raw: bytes) -> bool:
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return False
    return True


def _is_mostly_utf_8(raw: bytes) -> bool:
    """A stray byte must not send a UTF-8 file to a code page, which would garble every accent."""
    cells = _accented_cells(raw)
    valid = list(filter(_is_utf_8, cells))
    is_latin = any(re.search(rb"[A-Za-z]{2}[\xc3-\xc5]|[\xc3-\xc5].[a-z]{2}", one) for one in valid)
    return is_latin or 2 * len(valid) >= len(cells)


def _accented_cells(raw: bytes) -> list[bytes]:
    return [cell for cell in re.split(rb"[\t;,\r\n]", raw) if not cell.isascii()]


def _code_page(raw: bytes) -> str:
    # A few accented letters are too little for statistics, and are most often Western.
    if _reads_as_western(raw):
        return "cp1252"
    from charset_normalizer import from_bytes

    words = b" ".join(_accented_cells(raw[:100_000]))
    best = from_bytes(words or raw, cp_isolation=list(_CODE_PAGES), threshold=0.5).best()
    return best.encoding if best else "latin-1"  # which gives every byte a letter


def _reads_as_western(raw: bytes) -> bool:
    try:
        text = raw.decode("cp1252")
    except UnicodeDecodeError:
        return False
    # Other scripts come out as runs of accents, other Latin pages as signs inside words.
    return not re.search(
        r"[^\x00-\x7f\xa0]{3}|[a-z][ŽŠŒŸÀ-Þ]|[A-Za-z][ƒˆ‡†‰‹›¡-¬¯³¹¼-¿][a-z]|[£¥][a-z]", text
    )
