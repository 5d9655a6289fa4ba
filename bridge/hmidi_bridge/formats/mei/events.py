"""The notes and rests of MEI layers, and the pitch that each note's attributes give."""

from dataclasses import dataclass
from fractions import Fraction

from ...errors import Log
from ...model import Pitch
from ...model.pitch import LETTERS
from ...storage.xmlfile import Element
from .definitions import Staff
from .markup import ACCIDENTALS, Markup, at, integer


@dataclass(slots=True, eq=False)
class Event:
    """A note, or with no `step`, a chord or rest that something may point at. Times are quarters."""

    element: Element
    measure: int
    offset: Fraction
    length: Fraction
    staff: str
    layer: str
    grace: int = 0
    step: int | None = None
    octave: int = 4
    written_octave: int = 4
    written: int | None = None
    gestural: int | None = None
    implied: int = 0
    """The accidental that the key signature and the measure so far give."""
    shifted: bool = False
    """Its sounding octave is stated, so an octave line does not move it."""
    semitones: int = 0
    fifths: int = 0
    tied: bool = False
    tie_end: bool = False
    silent: bool = False
    is_copy: bool = False
    chord: Element | None = None
    shown_on: str = ""
    """The staff that it is printed on, whose accidentals and octave lines it follows."""
    follows: "Event | None" = None
    """The note that it repeats or is tied from, and so has the accidental of."""
    drum: int | None = None
    """Its key, on a percussion staff."""

    @property
    def line(self) -> tuple[str, int | None, int]:
        return self.shown_on, self.step, self.written_octave

    def alter(self, trust_gestural: bool = False) -> int:
        stated = self.written if self.gestural is None else self.gestural
        return (0 if trust_gestural else self.implied) if stated is None else stated

    def concert(self, trust_gestural: bool) -> tuple[int, Pitch]:
        assert self.step is not None
        pitch = Pitch(self.step, self.alter(trust_gestural))
        return pitch.midi(self.octave) + self.semitones, pitch.transposed(self.fifths)


def read_note(event: Event, chord: Element, staff: Staff, markup: Markup, log: Log) -> None:
    """Fill in a note's event. `chord` is the note itself where it stands alone."""
    note = markup.original(event.element)

    def value(name: str) -> str | None:
        return event.element.get(name) or note.get(name)

    # One small note in a chord is played.
    is_small = is_cue(chord) or all(map(is_cue, chord.iter("note")))
    event.silent = event.silent or is_small or "slash" in (value("head.shape") or "")
    letter = (value("pname.ges") or value("pname") or "").upper()
    if staff.is_percussion and value("pnum"):
        event.drum = integer(event.element if event.element.get("pnum") else note, "pnum", 0, 127)
        letter = letter or LETTERS[event.drum % 7]
    if len(letter) != 1 or letter not in LETTERS:
        if staff.is_tablature:
            log.warn_once("tablature", "tablature is not played", at(note))
        elif not event.silent:
            log.warn_once("note-without-pitch", "a note with no pitch is read as a rest", at(note))
        return
    event.step, event.shifted = LETTERS.index(letter), value("oct.ges") is not None
    owner = event.element if event.element.get("oct") else note
    event.written_octave = integer(owner, "oct", 0, 9, staff.default_octave)
    event.octave = integer(owner, "oct.ges", 0, 9, event.written_octave)
    signs = [event.element, note, *(child for child in markup.children(note) if child.tag == "accid")]
    event.written, event.gestural = (_accidental(signs, name, log) for name in ("accid", "accid.ges"))
    if value("pname") is None and event.gestural is None:
        event.gestural = 0
    event.implied = staff.accidentals.get(event.step, 0)
    event.semitones, event.fifths = staff.semitones, staff.fifths
    ties = f"{value('tie') or ''} {chord.get('tie', '')}".split()
    event.tied, event.tie_end = "i" in ties or "m" in ties, "t" in ties or "m" in ties
    crossed = (value("staff") or chord.get("staff") or "").strip()
    event.chord, event.shown_on = chord, staff.scope + crossed if crossed else event.staff


def _accidental(elements: list[Element], name: str, log: Log) -> int | None:
    sign = next((sign for element in elements if (sign := element.get(name))), None)
    if sign is not None and sign not in ACCIDENTALS:
        log.warn_once("microtone", "microtones are rounded to semitones", at(elements[0]))
        return ACCIDENTALS.get(sign[0], 0)
    return ACCIDENTALS[sign] if sign else None


def is_cue(element: Element) -> bool:
    """MEI 3 has only the size."""
    return element.get("cue") == "true" or element.get("size") == "cue"


def carry_accidentals(measures: list[list[Event]]) -> None:
    """A written accidental holds for its line through the measure, and along a tie."""
    held: dict[object, Event] = {}
    for events in measures:
        in_force: dict[object, int] = {}
        for event in sorted((e for e in events if e.step is not None), key=lambda e: (e.offset, not e.grace)):
            line = event.line
            if event.written is not None:
                in_force[line] = event.written
            before = held.pop((line, event.layer), None) if held else None
            is_near = before is not None and event.measure - before.measure <= 1
            source = event.follows or (before if is_near else None)
            event.implied = source.alter() if source else in_force.get(line, event.implied)
            if event.tied:
                held[line, event.layer] = event


def states_every_accidental(notes: list[Event]) -> bool:
    """A program that writes @accid.ges wherever one sounds means a natural where it writes none."""
    stated = sum(note.gestural is not None and note.written is None for note in notes)
    unstated = sum(note.gestural is None and note.written is None and note.implied != 0 for note in notes)
    return stated >= 20 and stated > 10 * unstated
