"""Which format a file has, by its content. Its name helps only where that does not tell."""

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
    ("kern", r"^\*\*\w+(?![\w ]*\*\*$)"),
    ("sukola", r"^ *[0-9]+ *: *[0-9.,]+ *:(?! *[0-9]).*:.*:"),
    ("abc", r"^X:\s*[0-9]"),
)
_ROMANTEXT = r"^ *m[0-9]+[a-z]?\b"
_HEAD_BYTES = 2**18


def detect(data: bytes, name: str = "") -> str:
    """A name in FORMATS. A file of another kind is refused, and called what it is."""
    if data.startswith(b"MThd") or (data.startswith(b"RIFF") and data[8:12] == b"RMID"):
        return "midi"
    if data.startswith(b"PK\x03\x04"):
        return _zip_format(data, name)
    mark, encoding = evident_encoding(data)
    text = data[len(mark) : _HEAD_BYTES].decode(encoding or "latin-1", "replace").replace("\r", "\n")
    if not text.strip():
        raise InputError("the file is empty")
    if text.lstrip().startswith("<"):
        return _xml_format(text, name)
    text = text[: _HEAD_BYTES // 16]
    if re.match(r'\s*\{\s*"(?!annotations|file_metadata|sandbox)', text):
        return "json"
    from . import foreign

    foreign.refuse_by_start(data)
    for format, pattern in _TEXT_SIGNS:
        if re.search(pattern, text, re.MULTILINE):
            return format
    is_romantext = bool(re.search(_ROMANTEXT, text, re.MULTILINE))
    if is_romantext and re.search(_ROMANTEXT + r" +[^\s,;]", text, re.MULTILINE):
        return "romantext"
    if text.rstrip("\0").count("\0") < 3 and (format := _table_format(data, name)):
        return format
    if is_romantext:
        return "romantext"
    foreign.refuse_by_text(text)
    foreign.refuse_by_name(name)
    if text.lstrip().startswith("{"):
        return "json"
    if name.lower().endswith((".csv", ".tsv", ".lab")):
        return name.lower()[-3:]
    foreign.refuse_chord_sheet(text)
    cause = (
        "the content is not MIDI, MusicXML, MEI, a table with columns such as bar and chord, or any other "
    )
    raise InputError(cause + "format that can be read", "line 1")


def _table_format(data: bytes, name: str) -> str:
    from ..formats.table.columns import are_seconds
    from ..formats.table.grid import find_layout, read_grid

    head = data[: _HEAD_BYTES // 4]
    mark, encoding = evident_encoding(head)
    text = head[len(mark) :].decode(encoding or "utf-8", "replace")
    text = head.decode("cp1252", "replace") if not encoding and "\ufffd" in text[:-3] else text
    lines = re.split("\r*\n|\r", text)[:120]
    layout = find_layout(lines)
    if layout is None:
        return ""
    if not layout.has_header:
        rows = [cells for _, cells in read_grid(lines, layout).lines]
        if name.lower().endswith(".lab") or are_seconds(rows):
            return "lab"
    return "tsv" if layout.delimiter == "\t" else "csv"


def _zip_format(data: bytes, name: str) -> str:
    from ..storage.archive import opened

    with opened(data) as archive:
        members = archive.namelist()
    if any(member.endswith(".mscx") for member in members):
        return "musescore"
    if not name.lower().endswith(".mxl"):
        from . import foreign

        foreign.refuse_by_members(members)
        foreign.refuse_by_start(data)
        foreign.refuse_by_name(name)
    return "mxl"


def _xml_format(text: str, name: str) -> str:
    from ..storage.xmlfile import prolog_length

    start = prolog_length(text)
    root = re.match(r"<(?:[\w.-]+:)?([\w.-]+)", text[start : start + 200])
    if root and root[1] not in _ROOTS:
        from . import foreign

        line, cause = text.count("\n", 0, start) + 1, f"<{root[1]}> is neither MusicXML nor MEI"
        try:
            foreign.refuse_by_text("\n".join((*re.findall("irealb(?:ook)?://", text)[:1], f"{root[0]}>")))
            foreign.refuse_by_name(name)
        except InputError as error:
            raise InputError(f"{cause}: {error.cause}", f"line {line}") from None
        raise InputError(f"this is XML, but {cause}", f"line {line}")
    return _ROOTS[root[1]] if root else "musicxml"
