"""From a file's bytes to its score element, whatever wraps it."""

import re
from typing import NamedTuple

from ...errors import InputError, Log
from ...storage.patterns import deferred
from ...storage.xmlfile import Element, parse_xml, strip_namespaces

_SCORE_NAME = deferred(r"(?!META-INF/|__MACOSX/)(?:.*/)?[^./][^/]*\.(?:music)?xml", re.IGNORECASE)
_CONTAINER = "META-INF/container.xml"


class PartMeasure(NamedTuple):
    """`content` holds the music, and `header` has the measure's attributes."""

    header: Element
    content: Element


def unpacked(data: bytes, log: Log) -> tuple[str, bytes]:
    """The name and bytes of the score in an .mxl; for plain XML, no name."""
    if not data.startswith(b"PK"):
        return "", data
    from ...storage.archive import member_bytes, opened

    with opened(data) as archive:
        members = {member.filename: member for member in archive.infolist()}
        listed: list[str] = []
        if _CONTAINER in members:
            try:
                container = parse_xml(member_bytes(archive, members[_CONTAINER]), Log())
                listed = [item.get("full-path", "") for item in container.iter("{*}rootfile")][:1]
            except InputError as error:
                log.warn("broken-container", f"{_CONTAINER} is ignored: {error.cause}")
        found = [name for name in listed if name in members] or sorted(
            filter(_SCORE_NAME.fullmatch, members), key=lambda name: -members[name].file_size
        )
        if not found:
            raise InputError("the archive holds no MusicXML score")
        return found[0], member_bytes(archive, members[found[0]])


def compressed(score: bytes) -> bytes:
    from ...storage.archive import packed

    container = b'<container><rootfiles><rootfile full-path="score.musicxml"/></rootfiles></container>'
    return packed(
        {"mimetype": b"application/vnd.recordare.musicxml", _CONTAINER: container, "score.musicxml": score}
    )


def score_root(data: bytes, log: Log) -> Element:
    root = parse_xml(unpacked(data, log)[1], log)
    strip_namespaces(root)
    if root.tag == "opus":
        raise InputError("this is an opus, which only lists other files; give those instead")
    if root.tag not in ("score-partwise", "score-timewise"):
        raise InputError(f"this is not a MusicXML score: its root element is <{root.tag!s}>")
    return root


def measures_by_part(root: Element) -> list[tuple[str, list[PartMeasure]]]:
    """Each part's id and measures, for a partwise or a timewise score."""
    if root.tag == "score-partwise":
        return [
            (part.get("id", ""), [PartMeasure(measure, measure) for measure in part.iterfind("measure")])
            for part in root.iterfind("part")
        ]
    parts: dict[str, list[PartMeasure]] = {}
    for index, measure in enumerate(root.iterfind("measure")):
        for part in measure.iterfind("part"):
            found = parts.setdefault(part.get("id", ""), [])
            found += [PartMeasure(measure, root.makeelement("part"))] * (index - len(found))
            found.append(PartMeasure(measure, part))
    return list(parts.items())
