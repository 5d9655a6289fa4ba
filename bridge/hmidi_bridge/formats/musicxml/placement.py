"""Where in a part's measure an element goes, so that it stands at an exact time."""

from fractions import Fraction
from math import lcm
from typing import NamedTuple

from ...storage.xmlfile import Element, add_child, insert_indented
from .container import PartMeasure
from .values import decimal, divisions_of, integer, number, transposition_of


class _Anchor(NamedTuple):
    """A note or rest before which something can be put, or with no element, the measure's end."""

    time: Fraction
    staff: int
    element: Element | None
    divisions: Fraction
    fifths: dict[int, int]


class PartEditor:
    """Times are quarters from a measure's start."""

    def __init__(self, measures: list[PartMeasure], has_staves: bool) -> None:
        self._contents = [measure.content for measure in measures]
        self._has_staves = has_staves
        self._divisions = Fraction(1)
        self._fifths = {0: 0}
        self._lengths: dict[str | None, Fraction] = {}
        self._anchors = list(map(self._scan, self._contents))
        self._timed: list[tuple[Element, Fraction]] = []

    def _scan(self, content: Element) -> list[_Anchor]:
        anchors = []
        time = Fraction()
        first_grace: Element | None = None
        for child in content:
            tag = child.tag
            if tag == "attributes":
                for item in child.iterchildren("divisions", "transpose"):
                    self._read_attribute(item)
            elif tag in ("note", "forward", "backup"):
                fields = {
                    field.tag: field for field in child.iterchildren("duration", "staff", "grace", "chord")
                }
                if "grace" in fields:
                    first_grace = child if first_grace is None else first_grace
                elif tag == "backup":
                    time, first_grace = max(time - self._length(fields.get("duration")), Fraction()), None
                elif "chord" not in fields:
                    staff = integer(fields["staff"], 0, 99, 1) if "staff" in fields else 1
                    element = child if first_grace is None else first_grace
                    anchors.append(_Anchor(time, staff, element, self._divisions, self._fifths))
                    time, first_grace = time + self._length(fields.get("duration")), None
        return anchors or [_Anchor(time, 0, None, self._divisions, self._fifths)]

    def _length(self, duration: Element | None) -> Fraction:
        text = None if duration is None else duration.text
        if text not in self._lengths:
            self._lengths[text] = number(duration) / self._divisions
        return self._lengths[text]

    def _read_attribute(self, item: Element) -> None:
        if item.tag == "divisions":
            self._divisions, self._lengths = divisions_of(item), {}
        else:
            staff = int(decimal(item.get("number")) or 0)
            self._fifths = {**(self._fifths if staff else {}), staff: transposition_of(item)[1]}

    def _anchor(self, index: int, time: Fraction, staff: int) -> _Anchor:
        anchors = self._anchors[index]
        earlier = [anchor for anchor in anchors if anchor.time <= time] or anchors[:1]
        return max(earlier, key=lambda anchor: (anchor.staff == staff, anchor.time))

    def transposition(self, index: int, time: Fraction, staff: int) -> int:
        """Fifths from written to concert pitch."""
        fifths = self._anchor(index, time, staff).fifths
        return fifths.get(staff, fifths[0])

    def add_harmony(self, harmony: Element, index: int, time: Fraction, staff: int) -> None:
        anchor = self._anchor(index, time, staff)
        if time != anchor.time:
            self._timed.append((add_child(harmony, "offset"), (time - anchor.time) * anchor.divisions))
        if self._has_staves:
            add_child(harmony, "staff", staff)
        self._insert(harmony, index, anchor)

    def add_figures(self, figures: list[tuple[Fraction, Element]], index: int, staff: int) -> None:
        """Figures have no offset: each of several under one note lasts until the next."""
        by_anchor: dict[int, list[tuple[Fraction, Element]]] = {}
        for time, element in figures:
            by_anchor.setdefault(self._anchors[index].index(self._anchor(index, time, staff)), []).append(
                (time, element)
            )
        for position, group in by_anchor.items():
            anchor = self._anchors[index][position]
            if group[0][0] > anchor.time:
                spacer = group[0][1].makeelement("figured-bass")
                add_child(spacer, "figure")
                group.insert(0, (anchor.time, spacer))
            for (time, element), following in zip(group, [*group[1:], None], strict=True):
                if following:
                    self._timed.append(
                        (add_child(element, "duration"), (following[0] - time) * anchor.divisions)
                    )
                self._insert(element, index, anchor)

    def _insert(self, element: Element, index: int, anchor: _Anchor) -> None:
        content = self._contents[index]
        before = anchor.element
        if before is None:
            before = next((bar for bar in content.iterfind("barline") if bar.get("location") != "left"), None)
        insert_indented(content, len(content) if before is None else content.index(before), element)

    def finish(self) -> None:
        """Write the offsets. MuseScore and Verovio read only whole ones, so divisions may get finer."""
        factor = lcm(*(value.denominator for _, value in self._timed))
        if factor > 1:
            self._refine(factor)
        for element, value in self._timed:
            element.text = str(value * factor)

    def _refine(self, factor: int) -> None:
        def scaled(value: Fraction) -> str:
            return f"{float(value * factor):.10f}".rstrip("0").rstrip(".")

        if self._contents[0].find("attributes/divisions") is None:
            attributes = self._contents[0].makeelement("attributes")
            add_child(attributes, "divisions", 1)
            insert_indented(self._contents[0], 0, attributes)
        for content in self._contents:
            for element in content.iter("divisions", "duration", "offset"):
                if element.text:
                    element.text = scaled(number(element))
            for element in content.iter("note", "grace"):
                for name in ("attack", "release", "make-time"):
                    if value := decimal(element.get(name)):
                        element.set(name, scaled(value))
