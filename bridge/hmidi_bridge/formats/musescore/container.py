"""From the bytes of an .mscz or .mscx to its score element and the style that bears on its meaning."""

import re
from typing import NamedTuple

from lxml import etree

from ...errors import InputError, Log
from ...storage.patterns import deferred
from ...storage.xmlfile import Element, parse_xml
from . import OlderFormatError

_OLDEST, _NEWEST = 200, 470
_STYLE = "score_style.mss"
# The style has thousands of settings, so it is searched and not parsed.
_CONCERT_PITCH = deferred(rb"<(?:concertPitch|displayInConcertPitch)>\s*(?:1|true)\s*<")
_OTHER_NOTE_NAMES = deferred(
    rb"<(?:use(?:German|FullGerman|Solfeggio|French)NoteNames>\s*1|chordSymbolSpelling>\s*+(?!standard|0))"
)
_SWING_UNIT, _SWING_RATIO = deferred(rb"<swingUnit>\s*(eighth|16th)"), deferred(rb"<swingRatio>\s*([0-9]{2})")


class Score(NamedTuple):
    """`element` is the main score. The players' parts that are nested in it or lie beside it repeat it."""

    element: Element
    version: int
    """The format, in hundredths: 460."""
    concert_pitch: bool
    """Whether chord symbols and older key signatures are stored as they sound, not as written."""
    names_roots: bool
    """Whether its style has German or solfège note names, which MuseScore has then turned into roots."""
    swing: tuple[str, str] | None = None
    """The unit and the ratio, if its style swings the whole score."""


def opened_score(data: bytes, log: Log) -> Score:
    text, style = _members(data) if data.startswith(b"PK") else (data, b"")
    root = parse_xml(text, log)
    stated = re.fullmatch(r"([0-9]{1,3})\.([0-9]{2})", root.get("version", "").strip())
    if root.tag != "museScore" or not stated:
        raise InputError("this is not a MuseScore file: it does not start with <museScore version>", "line 1")
    version = int(stated[1] + stated[2])
    if version < _OLDEST:
        raise OlderFormatError(f"the format {stated[0]} is that of MuseScore 1")
    element = root.find("Score")
    if element is None:
        raise InputError("this MuseScore file holds no score", f"line {root.sourceline}")
    if version > _NEWEST:
        log.warn(
            "newer-musescore",
            f"the format {stated[0]} is newer than {_NEWEST / 100:.2f}, the last that is known, so ties, "
            "ottavas, endings or labels may be missed; check the result, or export MusicXML from MuseScore",
        )
    style += b"".join(map(etree.tostring, element.iterfind("Style")))
    unit, ratio = _SWING_UNIT.search(style), _SWING_RATIO.search(style)
    swing = (unit[1].decode(), ratio[1].decode() if ratio else "") if unit else None
    return Score(
        element, version, bool(_CONCERT_PITCH.search(style)), bool(_OTHER_NOTE_NAMES.search(style)), swing
    )


def _members(data: bytes) -> tuple[bytes, bytes]:
    """The score and the style beside it."""
    from ...storage.archive import member_bytes, opened

    with opened(data) as archive:
        members = {member.filename.replace("\\", "/"): member for member in archive.infolist()}
        scores = [name for name in members if name.lower().endswith(".mscx") and "__MACOSX/" not in name]
        if not scores:
            raise InputError("the archive holds no MuseScore score")
        # A folder that was zipped again has the score one level down; its parts are deeper still.
        name = min(scores, key=lambda name: name.count("/"))
        style = members.get(name[: name.rfind("/") + 1] + _STYLE)
        return member_bytes(archive, members[name]), member_bytes(archive, style) if style else b""
