"""Which format a file has, by its content alone."""

import re

from ..errors import InputError
from ..storage.decoding import evident_encoding

_ROOTS = {
    "score-partwise": "musicxml",
    "score-timewise": "musicxml",
    "opus": "musicxml",
    "mei": "mei",
    "meiCorpus": "mei",
    "music": "mei",
    "museScore": "musescore",
}
_TEXT_SIGNS = (
    ("json", r"\A\s*\{"),
    ("kern", r"^\*\*\w+"),
    ("sukola", r"^ *[0-9]+ *: *[0-9.,]+ *:.*:.*:"),
    ("abc", r"^X:\s*[0-9]"),
    ("romantext", r"^ *m[0-9]+[a-z]?\b"),
)
_HEAD_BYTES = 2**18


def detect(data: bytes) -> str:
    """A name in FORMATS."""
    if data.startswith(b"MThd") or (data.startswith(b"RIFF") and data[8:12] == b"RMID"):
        return "midi"
    if data.startswith(b"PK\x03\x04"):
        from ..storage.archive import opened

        with opened(data) as archive:
            return "musescore" if any(name.endswith(".mscx") for name in archive.namelist()) else "mxl"
    mark, encoding = evident_encoding(data)
    text = data[len(mark) : _HEAD_BYTES].decode(encoding or "latin-1", "replace").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    if text.lstrip().startswith("<"):
        return _xml_format(text)
    for name, pattern in _TEXT_SIGNS:
        if re.search(pattern, text[: _HEAD_BYTES // 16], re.MULTILINE):
            return name
    from ..storage.cells import HEADER

    if header := HEADER.search(text[: _HEAD_BYTES // 16]):
        return "tsv" if "\t" in text[header.start() :].partition("\n")[0] else "csv"
    raise InputError("the content is not MIDI, MusicXML, MEI or any other format that can be read", "line 1")


def _xml_format(text: str) -> str:
    from ..storage.xmlfile import prolog_length

    start = prolog_length(text)
    root = re.match(r"<(?:[\w.-]+:)?([\w.-]+)", text[start : start + 200])
    if root and root[1] not in _ROOTS:
        line = text.count("\n", 0, start) + 1
        raise InputError(f"this is XML, but <{root[1]}> is neither MusicXML nor MEI", f"line {line}")
    return _ROOTS[root[1]] if root else "musicxml"
