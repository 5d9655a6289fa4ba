"""The signs on the notes of an MEI score: in their attributes, around them, or pointing at them."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from functools import lru_cache

from ...model import Grace, Mark, Note, Ornament
from ...model.signs import OrnamentKind
from ...playback import note_signs
from ...playback.marking import Marking
from ...playback.note_signs import articulated, neighbour, spread_over_chords, tremolo_of, trill_along
from ...storage import limits
from ...storage.xmlfile import Element
from .events import Event
from .markup import ACCIDENTALS, duration, number, reference
from .music import Music
from .timing import STAMP_LEEWAY

SIGNS = ("trill", "mordent", "turn", "arpeg", "gliss", "breath", "caesura")
_ARTICULATIONS = {
    "stacc": ("staccato",),
    "stacciss": ("staccatissimo",),
    "spicc": ("staccatissimo",),
    "ten": ("tenuto",),
    "acc": ("accent",),
    "marc": ("marcato",),
    "ten-stacc": ("staccato", "tenuto"),
    "marc-stacc": ("staccato", "marcato"),
    "upbow": ("up-bow",),
    "dnbow": ("down-bow",),
}
_BENDS = ("doit", "scoop", "rip", "plop", "fall", "longfall", "bend", "flip", "smear")
_BY_LETTER: dict[str, OrnamentKind] = {
    "t": "trill", "T": "trill", "M": "mordent", "m": "short-trill", "S": "turn", "s": "inverted-turn"
}  # fmt: skip
_STROKES = {f"{count}slash": count for count in range(1, 7)} | {"z": 0}


class NoteSigns:
    def __init__(self, music: Music, markings: Sequence[Marking]) -> None:
        self._music, self._markings = music, markings
        self._at: defaultdict[tuple[str, int], list[tuple[Note, Event]]] = defaultdict(list)
        self._of: defaultdict[tuple[Element | None, int], list[Note]] = defaultdict(list)
        self._names_on = lru_cache(maxsize=4)(self._articulations)
        self._onsets: dict[str, list[int]] = {}
        self._waves: list[tuple[Note, int]] = []
        for note, event in music.notes:
            self._at[event.staff, note.start].append((note, event))
            for holder in {event.element, event.chord}:
                self._of[holder, note.start].append(note)
            self._read_own(note, event)
        for staff, tick in sorted(self._at):
            self._onsets.setdefault(staff, []).append(tick)
        if any(event.silent and event.step is not None for event in music.events):
            markings[0].unkept.add("cue notes and slashes")
        if not music.pauses.keys() <= {note.start for note, _ in music.notes} or any(
            event.element.tag in ("rest", "mRest") and "fermata" in event.element.attrib
            for event in music.events
        ):
            markings[0].unkept.add(note_signs.RESTING_FERMATAS)

    def notes_of(self, event: Event, tick: int) -> list[Note]:
        """The note of an event, or those of its chord, where they stand at this tick."""
        return self._of.get((event.element, tick), [])[: limits.CHORD_NOTES]

    def _articulations(self, holder: Element) -> list[str]:
        children = self._music.markup.children(holder) if len(holder) else ()
        signs = (holder, *(child for child in children if child.tag == "artic"))
        return list(dict.fromkeys(name for sign in signs for name in sign.get("artic", "").split()))

    def _read_own(self, note: Note, event: Event) -> None:
        markup, marking = self._music.markup, self._markings[self._music.staves[event.staff].part]
        own = markup.original(event.element)
        chord = own if event.chord is None else event.chord
        for holder in dict.fromkeys((event.element, own, chord)):
            for name in self._names_on(holder):
                if name in _ARTICULATIONS:
                    note.articulations = articulated(note.articulations + _ARTICULATIONS[name])
                elif name in _BENDS:
                    marking.unplayed.add(note_signs.BENDS)
                else:
                    marking.unkept.add(note_signs.OTHER_ARTICULATIONS)
            note.glissando |= holder.get("gliss") in ("i", "m")
            if letter := holder.get("ornam"):
                note.ornament = Ornament(_BY_LETTER[letter]) if letter in _BY_LETTER else None
                marking.unplayed.update(() if note.ornament else [note_signs.OTHER_ORNAMENTS])
            if (slurs := holder.get("slur")) and (holder is not chord or chord.find("note") in (None, own)):
                _read_slurs(slurs.split(), note, event, marking)
        group = next(chord.iterancestors("bTrem", "fTrem", "graceGrp"), None)
        if note.grace:
            note.grace_style = _grace_style(own, chord, group)
        elif group is not None or chord.get("stem.mod") in _STROKES:
            _read_tremolo(note, event, chord, group)

    def read_control(self, element: Element, index: int, tick: int) -> None:
        tag, notes = element.tag, self._targets(element, tick)
        if not notes:
            self._markings[0].unplayed.add("signs that point at no note")
        elif tag == "arpeg":
            for note, _ in notes if element.get("order") != "nonarp" else ():
                note.arpeggio = "down" if element.get("order") == "down" else "up"
        elif tag in ("gliss", "breath", "caesura"):
            for note, _ in notes:
                note.glissando |= tag == "gliss"
                note.articulations = articulated(note.articulations + (str(tag),) * (tag != "gliss"))
        else:
            note, event = max(notes, key=lambda pair: pair[0].midi)
            written = note.pitch and note.pitch.transposed(-event.fifths)
            above, below = (
                neighbour(written, way, ACCIDENTALS[sign]) if sign in ACCIDENTALS else 0
                for way, sign in ((1, element.get("accidupper", "")), (-1, element.get("accidlower", "")))
            )
            note.ornament = Ornament(_ornament_kind(element), above, below)
            if tag == "trill" and (end := self._music.timing.end_of(element, index, tick)):
                self._waves.append((note, end))

    def _targets(self, element: Element, tick: int) -> list[tuple[Note, Event]]:
        timing = self._music.timing
        pointers = f"{element.get('startid', '')} {element.get('plist', '')}".split()
        events = [
            timing.by_id.get(reference(name)) for name in pointers[: 99 if element.tag == "arpeg" else 1]
        ]
        if named := [(note, e) for e in filter(None, events) for note in self.notes_of(e, tick)]:
            return named
        # A breath stands after its note.
        follows = element.tag in ("breath", "caesura")
        leeway, layers = timing.outline.resolution // STAMP_LEEWAY, element.get("layer", "").split()
        found = []
        for staff in timing.staff_names(element) or list(self._onsets)[:1]:
            onsets = self._onsets.get(staff, [])
            place = bisect_right(onsets, tick - 1 if follows else tick + leeway) - 1
            for note, event in self._at[staff, onsets[place]][: limits.CHORD_NOTES] if place >= 0 else ():
                sounds = follows or note.start + note.duration > tick
                if sounds and not note.grace and (not layers or event.layer in layers):
                    found.append((note, event))
        return found

    def finish(self) -> None:
        by_event = {event: note for note, event in self._music.notes}
        for note, event in self._music.notes:
            if event.is_copy and event.follows and (source := by_event.get(event.follows)):
                note.ornament, note.arpeggio = source.ornament, source.arpeggio
                note.glissando, note.articulations = source.glissando, source.articulations
        for part in self._music.piece.parts:
            signed = [note for note in part.notes if note.articulations or note.tremolo or note.arpeggio]
            spread_over_chords(part.notes, signed)
            trill_along(part.notes, self._waves)


def _read_slurs(signs: list[str], note: Note, event: Event, marking: Marking) -> None:
    for sign in sorted(signs, reverse=True):
        if sign[0] == "t":
            marking.lines.stop((event.staff, sign[1:]), note.start, note.voice)
        elif sign[0] == "i":
            mark = Mark(note.start, note.start, "slur", "", int(note.grace > 0), note.staff, note.voice)
            marking.lines.start((event.staff, sign[1:]), mark)


def _ornament_kind(element: Element) -> OrnamentKind:
    form = element.get("form")
    if element.tag == "mordent":
        return "short-trill" if form in ("upper", "inv") else "mordent"
    if element.tag == "trill":
        return "trill"
    return (
        "inverted-turn"
        if form in ("lower", "inv")
        else "delayed-turn"
        if element.get("delayed") == "true"
        else "turn"
    )


def _undotted(quarters: Fraction) -> Fraction:
    return Fraction(2) ** (quarters.numerator.bit_length() - quarters.denominator.bit_length())


def _grace_style(own: Element, chord: Element, group: Element | None) -> Grace:
    def stated(name: str) -> str:
        return own.get(name) or chord.get(name) or ("" if group is None else group.get(name, ""))

    quarters = duration(chord) or duration(own) or Fraction(1, 2)
    accented, early = stated("grace") == "acc", stated("attach") == "pre"
    steals = min(max(round(number(stated("grace.time").removesuffix("%")) or 0), 0), 100) if accented else 0
    slashed = "slash" in stated("stem.mod") or (
        stated("grace") == "unacc" and not early and not stated("stem.mod")
    )
    return Grace(min(max(int(4 / _undotted(quarters)), 1), 1024), slashed, steals, early)


def _read_tremolo(note: Note, event: Event, chord: Element, group: Element | None) -> None:
    is_pair = group is not None and group.tag == "fTrem"
    written = duration(chord) or duration(event.element) or event.length
    value = _undotted(written)
    ratio = event.length * (2 if is_pair else 1) / written
    strokes = _STROKES.get(chord.get("stem.mod", ""), 3)
    role = "single"
    if group is not None:
        if is_pair:
            role = "first" if next(group.iter("note", "chord")) is chord else "second"
            strokes = int(number(group.get("beams") or group.get("slash")) or strokes)
        if unit := duration(group, "unitdur") or duration(group, "measperf"):
            value, strokes = 2 * min(unit, Fraction(1, 2)), 1
            ratio *= unit / min(unit, Fraction(1, 2))
        count = number(group.get("num")) or 0
        if ratio == 1 and count in (3, 6) and written.numerator != 3:
            ratio = Fraction(2, 3)
    note.tremolo = tremolo_of(strokes, value, ratio, role)
