"""An MEI document as one text: editorial choices made, copies followed, and attribute values read."""

import re
from collections.abc import Iterable, Iterator
from fractions import Fraction

from ...errors import InputError
from ...notation.durations import dot_factor
from ...notation.glyphs import UNKNOWN, glyph_named, without_font_figures
from ...storage import limits
from ...storage.cells import cell_number
from ...storage.xmlfile import XML_ID, Element

NAMESPACE = "http://www.music-encoding.org/ns/mei"
ACCIDENTALS = {
    "s": 1,
    "f": -1,
    "ss": 2,
    "x": 2,
    "ff": -2,
    "xs": 3,
    "sx": 3,
    "ts": 3,
    "tf": -3,
    "n": 0,
    "nf": -1,
    "ns": 1,
}
_PREFERRED = {"app": ("lem", "rdg"), "choice": ("corr", "reg", "expan"), "subst": ("add",)}
_TRANSPARENT = {
    "add",
    "corr",
    "damage",
    "expan",
    "abbr",
    "lem",
    "orig",
    "rdg",
    "reg",
    "restore",
    "sic",
    "supplied",
    "unclear",
}
_NAMED_DURATIONS = {"maxima": 32, "long": 16, "breve": 8}
_LINE_BREAK = "\0"
_MOST_COPIED = 500_000


def at(element: Element) -> str:
    return f"line {element.sourceline}"


def reference(text: str | None) -> str:
    """The id in a pointer. Nothing outside the file is ever opened."""
    return (text or "").strip().removeprefix("#")


class Markup:
    """`root` has had its namespace stripped."""

    def __init__(self, root: Element) -> None:
        self.ids = {name: element for element in root.iter() if (name := element.get(XML_ID))}
        self._copied = 0

    def original(self, element: Element) -> Element:
        """What an element is a copy of, or else itself."""
        for _ in range(limits.NESTING):
            pointer = element.get("copyof") or (element.get("sameas") if _is_bare(element) else None)
            if not pointer:
                return element
            source = self.ids.get(reference(pointer))
            if source is None:
                raise InputError(
                    f"<{element.tag!s}> is a copy of {pointer!r}, which is not in this file", at(element)
                )
            self._copied += 1 + sum(1 for _ in source.iter())
            limits.require_at_most(self._copied, _MOST_COPIED, "elements copied by copyof", at(element))
            element = source
        raise InputError("copyof goes round in a circle", at(element))

    def children(self, element: Element) -> Iterator[Element]:
        """The children of the text that an editor would print."""
        for child in element:
            tag = child.tag
            if tag in _PREFERRED:
                for chosen in _chosen(child):
                    yield from self.children(chosen)
            elif tag == "ossia":
                yield from _regular(list(self.children(child)))
            elif tag in _TRANSPARENT or (tag == "del" and element.tag == "restore"):
                yield from self.children(child)
            elif isinstance(tag, str) and tag != "del":
                yield child

    def text(self, element: Element, line_break: str = "") -> str:
        """By default a line break is nothing, as between the stacked figures of a label."""

        def pieces(node: Element) -> Iterator[str]:
            yield node.text or ""
            for child in node:
                if child.tag in _PREFERRED:
                    yield from (text for chosen in _chosen(child) for text in pieces(chosen))
                elif child.tag == "symbol":
                    yield _glyph(child)
                elif child.tag == "lb":
                    yield _LINE_BREAK
                elif isinstance(child.tag, str) and child.tag not in (
                    "del",
                    "fb",
                    "annot",
                    "label",
                    "labelAbbr",
                ):
                    yield from pieces(child)
                yield child.tail or ""

        # A line break with indentation around a <rend> is layout, not a space.
        text = " ".join(re.sub(r"\s*\n\s*", "", "".join(pieces(element))).split())
        return without_font_figures(text).replace(_LINE_BREAK, line_break).strip()


def _chosen(alternatives: Element) -> list[Element]:
    preferred = [item for name in _PREFERRED[str(alternatives.tag)] for item in alternatives.iterfind(name)]
    return (preferred or alternatives.findall("*"))[:1]


def _glyph(symbol: Element) -> str:
    """MEI 3 writes these attributes without their dot."""
    number, name = (symbol.get(f"glyph.{key}") or symbol.get(f"glyph{key}", "") for key in ("num", "name"))
    code = re.fullmatch("(?:U\\+|#x)([0-9A-Fa-f]{4,5})", number.strip())
    named = glyph_named(name)
    return chr(int(code[1], 16)) if code and named == UNKNOWN else named


def _regular(ossia: list[Element]) -> Iterable[Element]:
    """Before `<oStaff>` and `<oLayer>`, the alternative was one with no number, or called an ossia."""
    regular = [item for item in ossia if item.tag in ("staff", "layer")]
    if len(regular) < len(ossia):
        return regular
    regular = [e for e in regular if "ossia" not in f"{e.get('type')} {e.get('label')}".lower()] or regular
    numbered = [item for item in regular if item.get("n")] or regular
    return reversed({item.get("n"): item for item in reversed(numbered)}.values())


def _is_bare(element: Element) -> bool:
    return (
        element.tag in ("note", "chord", "beam", "layer", "rest")
        and not len(element)
        and not element.get("dur")
    )


def integer(element: Element, name: str, lowest: int, highest: int, default: int = 0) -> int:
    text = element.get(name)
    if text is None:
        return default
    if not re.fullmatch(r"\s*[-+]?[0-9]{1,9}(\.0*)?\s*", text) or not lowest <= float(text) <= highest:
        cause = f"@{name} of <{element.tag!s}> is {text[:20]!r}, but must be from {lowest} to {highest}"
        raise InputError(cause, at(element))
    return int(float(text))


def number(text: str | None) -> Fraction | None:
    return cell_number((text or "").strip())


def duration(element: Element, name: str = "dur", dots: str = "dots") -> Fraction | None:
    """In quarters. A list of values adds up."""
    total = Fraction()
    for word in element.get(name, "").split()[:50]:
        value = word.rstrip(".")
        if value not in _NAMED_DURATIONS and not re.fullmatch("[1-9][0-9]{0,3}", value):
            cause = f"@{name} is {word[:20]!r}, which is no note value of common notation"
            raise InputError(cause, at(element))
        total += (_NAMED_DURATIONS.get(value) or Fraction(4, int(value))) * dot_factor(len(word) - len(value))
    count = integer(element, dots, 0, 9, len(element.findall("dot")) if len(element) else 0)
    return total * dot_factor(count) if total else None


def later_stamp(text: str | None) -> tuple[int, Fraction] | None:
    """`1m+2.5` as measures ahead and a beat."""
    match = re.fullmatch(r"\s*(?:([0-9]{1,6})m\s*\+\s*)?([0-9.]+)\s*", text or "")
    beat = number(match[2].rstrip(".")) if match else None
    return (int(match[1] or 0), beat) if match and beat is not None else None


def beat_offset(beat: Fraction, unit: int) -> Fraction:
    """A time stamp as quarters from the start of its measure."""
    return max(beat - 1, Fraction()) * 4 / unit


def stamp(offset: Fraction, unit: int) -> str:
    return f"{float(1 + offset * unit / 4):.8f}".rstrip("0").rstrip(".")
