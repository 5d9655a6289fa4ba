"""A very long MusicXML score as several, since Verovio's time grows faster than a score's length."""

from collections.abc import Iterator
from copy import deepcopy

from ..storage.xmlfile import Element

_MEASURES = 200
_LASTING = ("divisions", "key", "time", "staves", "clef", "staff-details", "transpose")


def portions(root: Element) -> Iterator[Element]:
    """Each opens with the clefs, key and meter in force. The measures are moved out of `root`."""
    parts = [(part, part.findall("measure")) for part in root.iterfind("part")]
    count = max((len(measures) for _, measures in parts), default=0)
    if count <= _MEASURES:
        yield root
        return
    in_force: list[dict[tuple[int, str], Element]] = [{} for _ in parts]
    for first in range(0, count, _MEASURES):
        portion = root.makeelement(root.tag, root.attrib)
        portion.extend(deepcopy(element) for element in root.iterfind("part-list"))
        for (part, measures), settings in zip(parts, in_force, strict=True):
            portion.append(own := part.makeelement("part", part.attrib))
            own.extend(measures[first : first + _MEASURES])
            if settings and len(own):
                own[0].insert(0, part.makeelement("attributes"))
                own[0][0].extend(deepcopy(settings[name]) for name in sorted(settings))
            for element in own.iterfind("measure/attributes/*"):
                if element.tag in _LASTING:
                    settings[_LASTING.index(str(element.tag)), element.get("number", "1")] = element
        yield portion
