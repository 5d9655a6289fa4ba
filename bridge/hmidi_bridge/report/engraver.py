"""A score engraved by Verovio. It runs in a process of its own, since an odd file can crash it."""

import json
import re
import subprocess
import sys
from importlib.util import find_spec

from lxml import etree

from ..errors import Log
from ..formats.musicxml.container import unpacked
from ..model import Piece
from ..storage.xmlfile import Element, parse_xml, strip_namespaces
from .portions import portions

_OPTIONS = {
    "pageWidth": 2100,
    "spacingLinear": 0.36,
    "adjustPageHeight": True,
    "svgViewBox": True,
    "svgRemoveXlink": True,
    "svgFormatRaw": True,
    "header": "none",
    "footer": "none",
    "mdivAll": True,
    "expandNever": True,
    "svgAdditionalAttribute": ["harm@tstamp"],
}
_DRAWING = {
    "svg",
    "g",
    "defs",
    "use",
    "path",
    "rect",
    "ellipse",
    "circle",
    "polygon",
    "polyline",
    "text",
    "tspan",
    "style",
    "symbol",
}
_SIGNS = {"-2": "𝄫", "-1": "♭", "1": "♯", "2": "𝄪"}
_PATIENCE_SECONDS = 600


def engraved_pages(score: bytes, piece: Piece, log: Log) -> list[Element]:
    """SVG pages whose notes and labels name their section; none where Verovio is missing or fails."""
    if find_spec("verovio") is None:
        log.warn(
            "no-engraver", "a piano roll is shown; install hmidi-bridge with its [view] extra for notation"
        )
        return []
    root = parse_xml(unpacked(score, Log())[1], Log(), keep_spaces=True)
    etree.strip_elements(root, "{*}svg", "{*}graphic", "{*}image", with_tail=False)
    if "score-" in str(root.tag):
        strip_namespaces(root)
        _spell_out_note_names(root)
    try:
        command = [sys.executable, "-P", "-m", __name__]
        given = b"\0".join(etree.tostring(portion, encoding="utf-8") for portion in portions(root))
        done = subprocess.run(
            command, input=given, capture_output=True, check=True, timeout=_PATIENCE_SECONDS
        )
        result = json.loads(done.stdout.splitlines()[-1])
        pages = [
            etree.fromstring(page.encode(), etree.XMLParser(huge_tree=True, resolve_entities=False))
            for page in result["pages"]
        ]
    except (subprocess.SubprocessError, OSError, ValueError, IndexError, etree.XMLSyntaxError):
        pages = []
    if not pages:
        log.warn("not-engraved", "Verovio could not engrave this score, so a piano roll is shown")
        return []
    for page in pages:
        _keep_only_drawing(page)
    _name_sections(pages, result["onsets"], piece)
    return pages


def _spell_out_note_names(score: Element) -> None:
    """Verovio prints a chord symbol's hidden accidentals, and ignores the name of its bass."""
    for alter in score.findall(".//harmony/*/*[@print-object='no']"):
        if alter.tag in ("root-alter", "bass-alter") and (parent := alter.getparent()) is not None:
            parent.remove(alter)
    for harmony in score.iterfind(".//harmony[bass]"):
        kind, bass = harmony.find("kind[@text]"), harmony.find("bass/bass-step[@text]/..")
        if kind is not None and bass is not None:
            sign = _SIGNS.get(bass.findtext("bass-alter", "").strip(), "")
            kind.set("text", f"{kind.get('text')}/{bass[0].get('text', '')}{sign}")
            harmony.remove(bass)


def _keep_only_drawing(page: Element) -> None:
    strip_namespaces(page)
    etree.strip_elements(
        page, *({str(e.tag) for e in page.iter("*")} - _DRAWING), etree.Comment, with_tail=False
    )
    for element in page.iter():
        for name, value in element.items():
            if name.lower().startswith("on") or (name.endswith("href") and not value.startswith("#")):
                del element.attrib[name]
        if element.tag == "style":
            element.text = (element.text or "").replace("<", "")
    etree.cleanup_namespaces(page)


def _name_sections(pages: list[Element], onsets: dict[str, float], piece: Piece) -> None:
    numbers = {section.start: str(index) for index, section in enumerate(piece.sections)}
    boxes = (box for page in pages for box in page.iterfind(".//g[@class='measure']"))
    for index, (box, measure) in enumerate(zip(boxes, piece.measures, strict=False)):
        box.set("data-measure", str(index))
        for element in box.iter("g"):
            offset = onsets.get(element.get("id", "")) if element.get("class") == "note" else None
            if re.fullmatch(r"[0-9]+(\.[0-9]+)?", stamp := element.get("data-tstamp", "")):
                offset = (float(stamp) - 1) * 4 / measure.meter.unit
            tick = None if offset is None else measure.start + round((offset + 0.002) * piece.resolution)
            if tick is not None and (section := piece.section_at(tick)):
                element.set("data-section", numbers[section.start])
    for element in (element for page in pages for element in page.iter("g") if element.get("class")):
        # Ids from the score could pass for the page's own.
        element.attrib.pop("id", None)


def _engrave() -> None:
    import verovio

    verovio.enableLog(verovio.LOG_OFF)
    toolkit = verovio.toolkit()
    toolkit.setOptions(_OPTIONS)
    onsets: dict[str, float] = {}
    pages: list[str] = []
    for portion in sys.stdin.buffer.read().decode().split("\0"):
        if not toolkit.loadData(portion):
            sys.exit(1)
        downbeat = 0.0
        for moment in toolkit.renderToTimemap({"includeMeasures": True}):
            downbeat = moment["qstamp"] if "measureOn" in moment else downbeat
            onsets |= dict.fromkeys(moment.get("on", ()), moment["qstamp"] - downbeat)
        pages += (toolkit.renderToSVG(number + 1) for number in range(toolkit.getPageCount()))
    print("\n" + json.dumps({"pages": pages, "onsets": onsets}))


if __name__ == "__main__":
    _engrave()
