"""A voice of one measure as the inside of a `<layer>`."""

from collections.abc import Mapping, Sequence
from itertools import groupby

from ....model import Mark, Syllable
from ....model.pitch import LETTERS, signature_alters
from ....notation.drums import drum_of
from ....notation.engraving.looks import Middles
from ....notation.engraving.lyrics import Verses
from ....notation.engraving.page import Head, Item, Page, Row
from ....notation.staff_lines import clef_parts
from ....storage.xmltext import escaped
from ..chord_defs import gestural_sign
from .elements import Names, element

WRITTEN_SIGNS = ("n", "s", "x", "ff", "f")
"""By alteration; flats count from the end."""
_ARTICULATIONS = {
    "staccato": "stacc",
    "staccatissimo": "stacciss",
    "tenuto": "ten",
    "accent": "acc",
    "marcato": "marc",
    "up-bow": "upbow",
    "down-bow": "dnbow",
}
_HEADS = {"x": "x", "circle-x": "x", "diamond": "diamond", "triangle": "isotriangle"}
_WORD_PLACES = (None, "i", "t", "m")


def clef_attributes(mark: Mark, prefix: str = "") -> dict[str, object]:
    sign, line = clef_parts(mark.text)
    named: dict[str, object] = {"shape": sign[:4], "line": line or None}
    if mark.value:
        named |= {"dis": 1 + 7 * min(abs(mark.value), 3), "dis_place": "above" if mark.value > 0 else "below"}
    return {prefix + name: value for name, value in named.items()}


def duration_of(level: int) -> object:
    return "breve" if level < 0 else 2**level


class LayerWriter:
    """For one part, whose staves are numbered from `before` + 1."""

    def __init__(self, page: Page, before: int, names: Names) -> None:
        self.page, self.before, self.names = page, before, names
        self.middles = Middles(page.part)
        self._verses = Verses()

    def text(self, row: Row, index: int, clefs: Sequence[Mark]) -> str:
        """`clefs` are those that change in this measure, or at its end."""
        signature = signature_alters(self.page.settings[index].sharps or 0)
        text, waiting = "", list(clefs)
        timed = [item for item in row.items if item.value.length]
        outer_beams = _beams_around_tuplets(timed)
        early = _early_graces(row.items)
        for item in row.items:
            value, beam = item.value, item.value.beams[:1]
            while waiting and waiting[0].start <= item.start and item.tremolo != "second":
                text += element("clef", **clef_attributes(waiting.pop(0)))
            is_outer = item in outer_beams
            opening = ["<beam>"] * (beam == ("begin",))
            if value.opens_tuplet and value.ratio:
                bracket = ' bracket.visible="false"' * bool(beam)
                opening.insert(is_outer, '<tuplet num="{}" numbase="{}"{}>'.format(*value.ratio, bracket))
            closing = ["</beam>"] * (beam == ("end",))
            if value.closes_tuplet:
                closing.insert(not is_outer, "</tuplet>")
            if item in early:
                opening = ['<graceGrp attach="pre">'] * (item is early[item][0]) + opening
                closing += ["</graceGrp>"] * (item is early[item][-1])
            text += "".join((*opening, self._tremolo(item, self._event(item, row, signature)), *closing))
        return text + "".join(element("clef", **clef_attributes(mark)) for mark in waiting)

    def _tremolo(self, item: Item, event: str) -> str:
        unit = 2 ** (item.strokes + max(item.value.level, 2))
        if item.tremolo == "single":
            return element("bTrem", event, unitdur=unit)
        if item.tremolo == "first":
            return f'<fTrem beams="{min(max(unit.bit_length() - 3, 1), 6)}" unitdur="{unit}">{event}'
        return event + "</fTrem>" * (item.tremolo == "second")

    def _event(self, item: Item, row: Row, signature: Mapping[int, int]) -> str:
        value = item.value
        if item.fills_measure:
            return "<mSpace/>" if item.hidden else "<mRest/>"
        named: dict[str, object] = {"xml_id": self.names.of(item), "dur": duration_of(value.level)}
        named["dots"] = value.dots or None
        named["staff"] = None if item.staff == row.staff else self.before + item.staff
        if not item.heads:
            return element("space" if item.hidden else "rest", **named)
        if not value.length:
            style = item.heads[0].note.grace_style
            is_slashed = style.slashed if style else not value.beams
            named["grace"], named["stem_mod"] = ("unacc", "1slash") if is_slashed else ("acc", None)
            named["grace_time"] = f"{style.steals}%" if style and style.steals else None
        named["stem_dir"] = item.stem or None
        inside = "".join(_verse(*sung) for sung in self._verses.syllables(item))
        signs = (_ARTICULATIONS.get(name) for name in item.articulations)
        inside = "".join(element("artic", artic=sign) for sign in signs if sign) + inside
        if len(item.heads) == 1:
            return element("note", inside, **named | self._pitch(item.heads[0], item, signature))
        notes = (element("note", **self._pitch(head, item, signature)) for head in item.heads)
        return element("chord", "".join(notes) + inside, **named)

    def _pitch(self, head: Head, item: Item, signature: Mapping[int, int]) -> dict[str, object]:
        (letter, alter), shift = head.pitch, self.middles.octaves(item.staff, item.start)
        named: dict[str, object] = {"xml_id": name} if (name := self.names.of(head)) else {}
        named |= {"pname": LETTERS[letter].lower(), "oct": min(max(head.octave - shift, 0), 9)}
        if self.page.part.percussion:
            return named | {"pnum": head.note.midi, "head_shape": _HEADS.get(drum_of(head.note.midi).head)}
        named["oct_ges"] = head.octave if shift else None
        if head.accidental:
            named["accid"] = WRITTEN_SIGNS[alter]
        elif alter or signature[letter] or head.tie_end:
            named["accid_ges"] = gestural_sign(alter) or "n"
        return named


def _verse(syllable: Syllable, place: int) -> str:
    joint = "d" if syllable.hyphen else "u" if syllable.extended else None
    text = element("syl", escaped(syllable.text), con=joint, wordpos=_WORD_PLACES[place])
    return element("verse", text, n=syllable.verse)


def _early_graces(items: Sequence[Item]) -> dict[Item, list[Item]]:
    """The group of each grace note that belongs to the note before it."""
    groups = (list(found) for is_timed, found in groupby(items, lambda i: i.value.length > 0) if not is_timed)
    return {
        item: group
        for group in groups
        if (style := group[0].heads[0].note.grace_style) and style.early
        for item in group
    }


def _beams_around_tuplets(items: Sequence[Item]) -> set[Item]:
    """The first and last notes of each beam that holds whole tuplets, and so is the outer element."""
    found: set[Item] = set()
    first, in_tuplet, is_outer = items[0], False, False
    for item in items:
        if item.value.beams[:1] == ("begin",):
            first, is_outer = item, not in_tuplet
        in_tuplet = (in_tuplet or item.value.opens_tuplet) and not item.value.closes_tuplet
        if item.value.beams[:1] == ("end",) and is_outer and not in_tuplet:
            found |= {first, item}
    return found
