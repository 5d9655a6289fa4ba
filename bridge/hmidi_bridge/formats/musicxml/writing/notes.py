"""Chords and rests as `<note>` elements, with all that stands on them."""

from collections import defaultdict

from ....model import Note, Ornament, Piece, Pitch, Syllable
from ....model.pitch import LETTERS
from ....notation.drums import drum_of
from ....notation.engraving.lyrics import Verses
from ....notation.engraving.page import Head, Item, Page, Value
from ....options import NONCHORD_COLOR
from ....storage.xmltext import attributes, leaf, wrapped
from .numbering import line_numbers

TYPES = ("whole", "half", "quarter", "eighth", "16th", "32nd", "64th", "128th", "256th", "breve")
"""By level; -1 is the last."""
_ACCIDENTALS = ("natural", "sharp", "double-sharp", "flat-flat", "flat")
_ARTICULATIONS = {"marcato": "strong-accent", "breath": "breath-mark"}
_BOWINGS = ("up-bow", "down-bow")
_ORNAMENTS = {"trill": "trill-mark", "short-trill": "inverted-mordent"}
_TREMOLOS = {"single": "single", "first": "start", "second": "stop"}
_EARLY_SHARE = 20
_SYLLABIC = ("single", "begin", "end", "middle")


class NoteWriter:
    """For one part. Its ticks are divided by `coarser`."""

    def __init__(self, page: Page, piece: Piece, name: str, coarser: int, colors: bool) -> None:
        self.name, self.coarser, self.colors = name, coarser, colors
        self.part = page.part
        self._shapes: dict[tuple[Value, str], tuple[str, str, str]] = {}
        self._pitches: dict[tuple[Pitch, int], str] = {}
        self._verses = Verses()
        self._lines: defaultdict[Item, str] = defaultdict(str)
        for tag, links, style in (("slur", page.slurs, None), ("glissando", page.slides, "wavy")):
            links = sorted(links, key=lambda link: link.first.start)
            spans = [(link.first.start, link.last.start, link.line) for link in links]
            for link, number in zip(links, line_numbers(spans, piece), strict=True):
                self._lines[link.first] += wrapped(tag, type="start", number=number, line_type=style)
                self._lines[link.last] += wrapped(tag, type="stop", number=number, line_type=style)

    def text(self, item: Item, voice: int) -> str:
        value = item.value
        duration = f"<duration>{value.length // self.coarser}</duration>"
        staff = f"<staff>{item.staff}</staff>" if self.part.staves > 1 else ""
        if not item.heads and item.hidden and voice % 4 != 1:
            return f"<forward>{duration}<voice>{voice}</voice>{staff}</forward>"
        shape, ratio, beams = self._shapes.get((value, item.tremolo)) or self._shape(item)
        tuplet = _tuplet(value) if value.ratio else ""
        if not item.heads:
            rest, shape = ('<rest measure="yes"/>', "") if item.fills_measure else ("<rest/>", shape)
            hidden, tuplet = ' print-object="no"' * item.hidden, tuplet and wrapped("notations", tuplet)
            looks = f"{shape}{ratio}{staff}{beams}{tuplet}"
            return f"<note{hidden}>{rest}{duration}<voice>{voice}</voice>{looks}</note>"
        opening, duration = ("", duration) if value.length else (_grace(item), "")
        stem = f"<stem>{item.stem}</stem>" if item.stem and value.level > 0 else ""
        notations = tuplet + self._lines.get(item, "") + _chord_signs(item)
        lyrics = "".join([_lyric(*sung) for sung in self._verses.syllables(item)])
        notes: list[str] = []
        for head in item.heads:
            note = head.note
            ties, curves = _ties(head) if head.tied or head.tie_end else ("", "")
            notations = curves + notations + (_head_signs(head) if note.ornament or note.arpeggio else "")
            sign = f"<accidental>{_ACCIDENTALS[head.pitch.alter]}</accidental>" if head.accidental else ""
            if self.part.percussion:
                pitch, player, shown = self._drum(head)
            else:
                pitch, player, shown = (
                    self._pitches.get((head.pitch, head.octave)) or self._pitch(head),
                    "",
                    "",
                )
            named = self._attributes(item, note) if note.passes or self.colors else ""
            notes.append(
                f"<note{named}>{opening}{'<chord/>' if notes else ''}{pitch}{duration}{ties}{player}"
                f"<voice>{voice}</voice>{shape}{sign}{ratio}{stem}{shown}{staff}{beams}"
                f"{notations and f'<notations>{notations}</notations>'}{lyrics}</note>"
            )
            beams = notations = lyrics = ""
        return "\n      ".join(notes)

    def _shape(self, item: Item) -> tuple[str, str, str]:
        value = item.value
        actual, normal = value.ratio or (1, 1)
        actual *= 2 if item.tremolo in ("first", "second") else 1
        ratio = leaf("actual-notes", actual) + leaf("normal-notes", normal)
        self._shapes[value, item.tremolo] = found = (
            f"<type>{TYPES[value.level]}</type>" + "<dot/>" * value.dots,
            wrapped("time-modification", ratio) if actual != normal else "",
            "".join(f'<beam number="{number}">{beam}</beam>' for number, beam in enumerate(value.beams, 1)),
        )
        return found

    def _pitch(self, head: Head) -> str:
        letter, alter = head.pitch
        inside = (
            leaf("step", LETTERS[letter])
            + (leaf("alter", alter) if alter else "")
            + leaf("octave", head.octave)
        )
        return self._pitches.setdefault((head.pitch, head.octave), wrapped("pitch", inside))

    def _drum(self, head: Head) -> tuple[str, str, str]:
        drum = drum_of(head.note.midi)
        place = (
            f"<display-step>{drum.place[0]}</display-step><display-octave>{drum.place[1]}</display-octave>"
        )
        shown = drum.head and f"<notehead>{drum.head}</notehead>"
        return (
            f"<unpitched>{place}</unpitched>",
            f'<instrument id="{self.name}-I{head.note.midi + 1}"/>',
            shown,
        )

    def _attributes(self, item: Item, note: Note) -> str:
        color = NONCHORD_COLOR if self.colors and note.role and item.value.length else None
        return attributes({"color": color, "time_only": _listed(note.passes)})


def _lyric(syllable: Syllable, place: int) -> str:
    inside = (
        leaf("syllabic", _SYLLABIC[place]) + leaf("text", syllable.text) + "<extend/>" * syllable.extended
    )
    return wrapped("lyric", inside, number=syllable.verse)


def _listed(passes: tuple[int, ...]) -> str | None:
    return ", ".join(map(str, sorted(set(passes)))) or None


def _grace(item: Item) -> str:
    style = item.heads[0].note.grace_style
    slashed = style.slashed if style else not item.value.beams
    return wrapped(
        "grace",
        slash="yes" if slashed else None,
        steal_time_previous=_EARLY_SHARE if style and style.early else None,
        steal_time_following=(style and style.steals) or None,
    )


def _tuplet(value: Value) -> str:
    bracket = "no" if value.beams[:1] in (("begin",), ("continue",)) else "yes"
    return (
        f'<tuplet type="start" bracket="{bracket}"/>' * value.opens_tuplet
        + '<tuplet type="stop"/>' * value.closes_tuplet
    )


def _ties(head: Head) -> tuple[str, str]:
    passes = _listed(head.note.tie_passes) if head.is_last else None
    start = wrapped("tie", type="start", time_only=passes) if passes else '<tie type="start"/>'
    return (
        '<tie type="stop"/>' * head.tie_end + start * head.tied,
        '<tied type="stop"/>' * head.tie_end + '<tied type="start"/>' * head.tied,
    )


def _chord_signs(item: Item) -> str:
    text = (
        wrapped("ornaments", leaf("tremolo", item.strokes, type=_TREMOLOS[item.tremolo]))
        if item.tremolo
        else ""
    )
    has_fermata = has_articulations = False
    for head in item.heads:
        has_fermata |= head.note.fermata and head.is_last
        has_articulations |= bool(head.note.articulations)
    if has_articulations and (names := item.articulations):
        bowings = "".join(f"<{name}/>" for name in names if name in _BOWINGS)
        others = "".join(f"<{_ARTICULATIONS.get(name, name)}/>" for name in names if name not in _BOWINGS)
        text += (bowings and f"<technical>{bowings}</technical>") + (
            others and f"<articulations>{others}</articulations>"
        )
    return text + "<fermata/>" if has_fermata else text


def _head_signs(head: Head) -> str:
    note = head.note
    if not head.is_first:
        return ""
    direction = "down" if note.arpeggio == "down" else None
    arpeggio = wrapped("arpeggiate", direction=direction) if note.arpeggio else ""
    return (_ornament(head, note.ornament) if note.ornament else "") + arpeggio


def _ornament(head: Head, ornament: Ornament) -> str:
    text = wrapped(_ORNAMENTS.get(ornament.kind, ornament.kind))
    for place, alter in zip(("above", "below"), head.neighbours, strict=True):
        text += "" if alter is None else leaf("accidental-mark", _ACCIDENTALS[alter], placement=place)
    # Without white space after a mordent, MuseScore 3 loses the rest of the part.
    return wrapped("ornaments", text.replace("/>", "/> "))
