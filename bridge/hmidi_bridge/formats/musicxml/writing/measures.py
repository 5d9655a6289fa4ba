"""One part's measures: attributes, barlines, and its voices with the signs between their notes."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from math import gcd

from ....model import Measure, Piece
from ....notation.engraving.directions import barline_styles, bracket_edges
from ....notation.engraving.page import Item, Page, Row, Setting
from ....storage.xmltext import attributes, leaf, wrapped
from .notes import NoteWriter
from .signs import PLACE, Sign, clef_element

_STYLES = {"double": "light-light", "final": "light-heavy"}
_BLANK_FIGURE = "<figured-bass><figure/><duration>{}</duration></figured-bass>"


class PartWriter:
    def __init__(self, page: Page, piece: Piece, signs: Sequence[Sign], name: str, colors: bool) -> None:
        self.page, self.piece = page, piece
        lengths = {item.value.length for rows in page.measures for row in rows for item in row.items}
        self.coarser = gcd(piece.resolution, *lengths, *(sign.tick for sign in signs))
        self.notes = NoteWriter(page, piece, name, self.coarser, colors)
        self.signs: defaultdict[int, list[Sign]] = defaultdict(list)
        for sign in sorted(signs, key=lambda sign: (sign.tick, not sign.closes, sign.kind != "clef")):
            self.signs[piece.measure_index(sign.tick - sign.closes)].append(sign)
        self.clefs: defaultdict[int, dict[int, str]] = defaultdict(dict)
        for mark in (mark for mark in page.part.marks if mark.kind == "clef"):
            self.clefs[mark.start][mark.staff] = clef_element(mark, page.part.staves > 1)
        self.styles = barline_styles(piece)

    def measures(self) -> Iterator[str]:
        for index, (measure, rows) in enumerate(zip(self.piece.measures, self.page.measures, strict=True)):
            opens, closes = bracket_edges(self.piece, index)
            lines = [
                _opening(measure, opens),
                self._attributes(index),
                *self._voices(measure, rows, self.signs.get(index, ())),
                _closing(measure, closes, self.styles.get(measure.end, "")),
            ]
            named = attributes(
                {"number": measure.number, "implicit": "yes" if self.piece.lead_in(index) else None}
            )
            body = "\n      ".join(filter(None, lines))
            yield f"    <measure{named}>\n      {body}\n    </measure>\n"

    def _attributes(self, index: int) -> str:
        measure, setting = self.piece.measures[index], self.page.settings[index]
        before = self.page.settings[index - 1] if index else Setting()
        text = "" if index else leaf("divisions", self.piece.resolution // self.coarser)
        if setting[:2] != before[:2]:
            mode = setting.mode and leaf("mode", setting.mode)
            text += wrapped("key", leaf("fifths", setting.sharps or 0) + mode)
        if not index or measure.movement_start or measure.meter != self.piece.measures[index - 1].meter:
            text += wrapped(
                "time", leaf("beats", measure.meter.beats) + leaf("beat-type", measure.meter.unit)
            )
        if not index and self.page.part.staves > 1:
            text += leaf("staves", self.page.part.staves)
        if clefs := self.clefs.get(measure.start):
            text += "".join(clefs[staff] for staff in sorted(clefs))
        if setting[2:] != before[2:]:
            octaves = int(setting.semitones / 12)
            interval = leaf("diatonic", setting.steps - 7 * octaves) + leaf(
                "chromatic", setting.semitones - 12 * octaves
            )
            text += wrapped("transpose", interval + (leaf("octave-change", octaves) if octaves else ""))
        return text and wrapped("attributes", text)

    def _voices(self, measure: Measure, rows: Sequence[Row], signs: Sequence[Sign]) -> Iterator[str]:
        before: defaultdict[Item | int, list[Sign]] = defaultdict(list)
        for sign in signs:
            staff = min(max(sign.staff, 1), self.page.part.staves)
            anchor = _anchor(sign, [row for row in rows if row.staff == staff], measure)
            before[anchor or staff].append(sign._replace(staff=staff))
        for position, row in enumerate(rows):
            if position:
                yield f"<backup><duration>{measure.length // self.coarser}</duration></backup>"
            for item in row.items:
                own = before.get(item, ())
                inside = [sign for sign in own if sign.tick > item.start and sign.kind in ("", "line")]
                if own:
                    yield from self._signs([sign for sign in own if sign not in inside], item.start)
                yield self.notes.text(item, 4 * (row.staff - 1) + row.voice)
                for sign in inside:
                    # MuseScore 3 ignores a direction's offset.
                    step = leaf("duration", (item.start + item.value.length - sign.tick) // self.coarser)
                    yield wrapped("backup", step)
                    yield from self._signs([sign], sign.tick)
                    yield wrapped("forward", step)
            yield from self._signs(before.pop(row.staff, []), measure.end)

    def _signs(self, signs: Sequence[Sign], tick: int) -> Iterator[str]:
        figures = [sign for sign in signs if sign.kind == "figures"]
        for sign in (sign for sign in signs if sign.kind != "figures"):
            delay = (
                leaf("offset", (sign.tick - tick) // self.coarser) if tick < sign.tick and sign.kind else ""
            )
            staff = f"<staff>{sign.staff}</staff>" if self.page.part.staves > 1 else ""
            yield sign.text.replace(PLACE, delay + staff)
        if figures and figures[0].tick > tick:
            yield _BLANK_FIGURE.format((figures[0].tick - tick) // self.coarser)
        for sign, following in zip(figures, [*figures[1:], *figures[-1:]], strict=True):
            duration = (following.tick - sign.tick) // self.coarser
            yield sign.text.replace(PLACE, leaf("duration", duration) if duration else "")


def _anchor(sign: Sign, rows: Sequence[Row], measure: Measure) -> Item | None:
    """The note or rest that a sign stands before; None for the end of its staff's first voice."""
    if sign.kind == "clef":
        return next((item for item in rows[0].items if item.start >= sign.tick), None)
    if sign.tick >= measure.end:
        return None
    # The ends of a line must come in their order, so they stay in one voice.
    voices = rows[:1] if sign.kind == "line" else rows
    found = (item for row in voices for item in row.between(sign.tick, sign.tick + 1))
    # A label stands before the grace notes of its beat, and a later sign by the note that it falls in.
    inside = (item for item in found if item.value.length or sign.tick == item.start)
    return max(inside, key=lambda item: (not item.hidden, item.start))


def _ending(measure: Measure, kind: str) -> str:
    numbers = ", ".join(map(str, measure.endings))
    return leaf("ending", f"{numbers}." if kind == "start" else "", number=numbers, type=kind)


def _opening(measure: Measure, has_bracket: bool) -> str:
    text = _ending(measure, "start") if has_bracket else ""
    if measure.repeat_start:
        text = f'<bar-style>heavy-light</bar-style>{text}<repeat direction="forward"/>'
    return text and wrapped("barline", text, location="left")


def _closing(measure: Measure, has_bracket: bool, style: str) -> str:
    times = measure.repeat_times
    text = leaf("bar-style", _STYLES["final" if times else style]) if times or style in _STYLES else ""
    if has_bracket:
        text += _ending(measure, "stop" if times else "discontinue")
    if times:
        again = "yes" if measure.repeat_after_jump else None
        text += wrapped("repeat", direction="backward", times=None if times == 2 else times, after_jump=again)
    return text and wrapped("barline", text, location="right")
