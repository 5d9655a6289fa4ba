"""Bytes to text, for every format that is text."""

import codecs
import re

from ..errors import InputError, Log
from .patterns import deferred

_STRAY = deferred("[\udc80-\udcff]")
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)


def evident_encoding(data: bytes) -> tuple[bytes, str]:
    """The byte-order mark, and the encoding that it or a pattern of zero bytes shows; else empty."""
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return mark, encoding
    head = data[:64]
    for encoding, zeros, letters in (
        ("utf-16-le", head[1::2], head[::2]),
        ("utf-16-be", head[::2], head[1::2]),
    ):
        if len(head) >= 8 and zeros.count(0) > 0.8 * len(zeros) and 0 not in letters:
            return b"", encoding
    return b"", ""


def decode(data: bytes, log: Log, declared: str = "") -> tuple[str, str]:
    """The text without its byte-order mark, and the encoding that it had."""
    mark, evident = evident_encoding(data)
    if declared.lower().replace("_", "-").startswith(("utf-16", "utf-32", "utf16", "ucs", "unicode")):
        declared = ""  # An editor saved it in single bytes and left the declaration.
    encoding = evident or declared or "utf-8"
    try:
        return data[len(mark) :].decode(encoding), encoding
    except LookupError:
        raise InputError(f"the encoding {encoding!r} is unknown; save the file as UTF-8") from None
    except UnicodeError as error:
        line = f"line {data.count(10, 0, getattr(error, 'start', 0)) + 1}"
        if evident.startswith(("utf-16", "utf-32")):
            raise InputError(f"the text is not valid {encoding}", line) from None
    text = data[len(mark) :].decode("utf-8", "surrogateescape")
    # Real UTF-8 beside stray bytes stays what it is; in a code page, hardly any letter passes for UTF-8.
    strays = len(_STRAY.findall(text))
    fallback = "utf-8" if mark or len(re.findall("[^\x00-\x7f]", text)) > 2 * strays else "cp1252"
    if fallback == "cp1252":
        text = data.decode("ascii", "surrogateescape")
    cause = f"the text is not valid {encoding}, so it is read as {fallback}; check accented letters"
    log.warn("guessed-encoding", cause, line)
    return text.translate(_windows_letters()), fallback


def _windows_letters() -> dict[int, str]:
    """For each byte that could not be decoded, its letter in Windows-1252."""
    return {0xDC00 + byte: bytes((byte,)).decode("cp1252", "ignore") or chr(byte) for byte in range(128, 256)}


def text_lines(data: bytes, log: Log) -> list[str]:
    """The lines of a text file, whatever ends them."""
    text = decode(data, log)[0].rstrip("\x1a\x00").replace("\r\r\n", "\n")
    return text.replace("\r\n", "\n").replace("\r", "\n").replace("\ufeff", "").split("\n")
