"""`<chordDef>` elements to and from the model's chord table, and the chords that they define."""

import re
from collections.abc import Iterator

from lxml import etree

from ...labels.chord_types import spelled_tones
from ...labels.dialects import readings
from ...labels.kinds import nearest_kind
from ...labels.symbols import symbol_for
from ...model import Chord, Pitch, Tone
from ...model.chord_table import MOST_MEMBERS, Barre, ChordDef, ChordMember
from ...model.pitch import LETTERS, MAJOR_SEMITONES
from ...storage import limits
from ...storage.patterns import deferred
from ...storage.xmlfile import XML_ID, Element, add_child
from .markup import ACCIDENTALS, at, integer, reference

_GUITAR = "e5 b4 g4 d4 a3 e3"
_SIGNS = {1: "s", -1: "f", 2: "ss", -2: "ff", 3: "ts", -3: "tf"}
_INTERVAL = deferred(r"(AA|dd|[AdMmP])([1-9][0-9]?)")
_OPEN_STRING = deferred(r"([a-g])(s|f|)([0-9])(s|f|)")


def gestural_sign(alter: int) -> str | None:
    return _SIGNS.get(alter)


def _first(element: Element, *names: str) -> str:
    """MEI 3 has the tablature attributes without their prefix."""
    return next(filter(None, map(element.get, names)), "")[: limits.LABEL_LENGTH]


def read_definition(element: Element) -> ChordDef:
    members = element.findall("chordMember")
    limits.require_at_most(len(members), MOST_MEMBERS, "members in a chord definition", at(element))
    barres = (
        Barre(reference(barre.get("startid")), reference(barre.get("endid")), _first(barre, "fret"))
        for barre in element.iterfind("barre")
    )
    return ChordDef(
        _first(element, XML_ID),
        _first(element, "label"),
        tuple(map(_member, members)),
        _first(element, "tab.pos", "pos"),
        _first(element, "tab.strings", "tab.courses"),
        tuple(barres),
        _first(element, "type"),
    )


def _member(element: Element) -> ChordMember:
    letter = _first(element, "pname").upper()
    alter = ACCIDENTALS.get(_first(element, "accid.ges", "accid"), 0)
    return ChordMember(
        Pitch(LETTERS.index(letter), alter) if len(letter) == 1 and letter in LETTERS else None,
        integer(element, "oct", 0, 9) if element.get("oct") else None,
        _first(element, "inth"),
        _first(element, "tab.string", "tab.course"),
        _first(element, "tab.fret", "fret"),
        _first(element, "tab.fing", "fing"),
        _first(element, XML_ID),
    )


def definition_element(entry: ChordDef, version: int) -> Element:
    prefix = "tab." if version > 3 else ""

    def fill(element: Element, values: dict[str, object]) -> Element:
        for name, value in values.items():
            if value not in ("", None):
                element.set(name, str(value))
        return element

    values: dict[str, object] = {XML_ID: entry.id, "label": entry.label, f"{prefix}pos": entry.position}
    element = fill(etree.Element("chordDef"), values | {"tab.strings": entry.tuning, "type": entry.type})
    for member in entry.members:
        pitch = member.pitch and member.pitch.simplified(2)
        values = {XML_ID: member.id, "pname": pitch and LETTERS[pitch.step].lower(), "oct": member.octave}
        values |= {"accid.ges": pitch and gestural_sign(pitch.alter), "inth": member.interval}
        values |= {"tab.string": member.string, f"{prefix}fret": member.fret, f"{prefix}fing": member.finger}
        fill(add_child(element, "chordMember"), values)
    for first, last, fret in entry.barres:
        fill(
            add_child(element, "barre"),
            {"startid": first and f"#{first}", "endid": last and f"#{last}", "fret": fret},
        )
    return element


def definition_of(chord: Chord, name: str) -> ChordDef:
    """In close position from the bass up."""
    members = []
    midi = 47
    pitches = chord.pitches
    turn = pitches.index(chord.bass) if chord.bass in pitches else 0
    for pitch in dict.fromkeys((chord.bass, *pitches[turn:], *pitches[:turn])):
        midi += (pitch.pitch_class - midi - 1) % 12 + 1
        members.append(ChordMember(pitch.simplified(2), min(pitch.simplified(2).octave(midi), 9)))
    return ChordDef(name, symbol_for(chord), tuple(members))


def chord_of(entry: ChordDef, text: str, tuning: str) -> Chord | None:
    """The chord of a definition that `text` refers to. A voicing may leave out tones that its name has."""
    names = readings(text) or readings(entry.label)
    if not entry.members:
        # The file's dialect decides what the text names.
        return None if readings(text) else next(iter(names), None)
    voicings = {named: [height for height, _ in _sounds(entry, named.bass, tuning)] for named in names}
    fitting = [
        named
        for named, heights in voicings.items()
        if {height % 12 for height in heights} <= {*named.pitch_classes, named.bass.pitch_class}
    ]
    if fitting:
        # The tones of F#13/B fit both the English and the German B, so the lowest one decides.
        return max(fitting, key=lambda named: min(voicings[named], default=0) % 12 == named.bass.pitch_class)
    stated = re.match(r"[A-G][#b]?(?![a-z]{4})", text or entry.label)
    root = names[0].root if names else Pitch.parse(stated[0]) if stated else None
    sounds = sorted(_sounds(entry, names[0].bass if names else root, tuning), key=lambda sound: sound[0])
    if not sounds:
        return None
    classes = {height % 12 for height, _ in sounds}
    if root is None or root.pitch_class not in classes:
        roots = dict.fromkeys(pitch or Pitch.nearest(height, 1) for height, pitch in sounds)
        return min((_stacked(candidate, sounds) for candidate in roots), key=_strangeness)
    return _stacked(root, sounds)


def _stacked(root: Pitch, sounds: list[tuple[int, Pitch | None]]) -> Chord:
    guessed = spelled_tones({(height - root.pitch_class) % 12 for height, _ in sounds})
    spelling = {tone.above(root).pitch_class: tone.above(root) for tone in guessed}
    pitches = [pitch or spelling[height % 12] for height, pitch in sounds]
    return Chord.from_pitches(root, pitches, pitches[0])


def _strangeness(chord: Chord) -> tuple[int, int]:
    _, *changes = nearest_kind(chord.tones)
    return sum(map(len, changes)), chord.root != chord.bass


def _sounds(entry: ChordDef, bass: Pitch | None, tuning: str) -> Iterator[tuple[int, Pitch | None]]:
    """Each member's height, with its spelling if it has one."""
    strings = [_OPEN_STRING.fullmatch(word) for word in (entry.tuning or tuning or _GUITAR).split()]
    bass = next((member.pitch for member in entry.members if member.pitch), bass)
    for index, member in enumerate(entry.members):
        string = (
            int(member.string) - 1 if re.fullmatch("[0-9]{1,2}", member.string) else len(strings) - 1 - index
        )
        fret = "0" if member.finger == "o" else member.fret
        if member.finger == "x":
            continue
        if member.pitch:
            yield member.pitch.midi(4 + index if member.octave is None else member.octave), member.pitch
        elif member.interval and bass:
            if not index:
                yield bass.midi(-1), bass
            yield from _above(bass, member.interval.split()[0])
        elif re.fullmatch("[0-9]{1,2}", fret) and 0 <= string < len(strings) and (tuned := strings[string]):
            open_pitch = Pitch(LETTERS.index(tuned[1].upper()), ACCIDENTALS.get(tuned[2] or tuned[4], 0))
            yield open_pitch.midi(int(tuned[3])) + int(fret), None


def _above(bass: Pitch, interval: str) -> Iterator[tuple[int, Pitch | None]]:
    if match := _INTERVAL.fullmatch(interval):
        degree = int(match[2])
        perfect = MAJOR_SEMITONES[(degree - 1) % 7] in (0, 5, 7)
        alter = {"AA": 2, "A": 1, "m": -1, "d": -1 - (not perfect), "dd": -2 - (not perfect)}.get(match[1], 0)
        yield bass.midi(4) + Tone(degree, alter).semitones, Tone(degree, alter).above(bass)
    elif re.fullmatch("[0-9]{1,2}", interval):
        yield bass.midi(4) + int(interval), None
