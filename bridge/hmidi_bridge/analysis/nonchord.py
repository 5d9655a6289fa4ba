"""Notes outside their chord, named by how they are reached and left. The names are MEI's @mfunc values."""

from collections import defaultdict
from dataclasses import replace

from ..errors import Log
from ..model import Note, Part, Piece, Section


class _Lines:
    """A part's notes by their start and end. MIDI has no voices, so the nearest note is the next."""

    def __init__(self, notes: list[Note]) -> None:
        self.starting: defaultdict[int, list[Note]] = defaultdict(list)
        self.ending: defaultdict[int, list[Note]] = defaultdict(list)
        for note in notes:
            self.starting[note.start].append(note)
            self.ending[note.start + note.duration].append(note)

    def _nearest(self, note: Note, others: list[Note]) -> Note | None:
        return min(
            others[:32],
            key=lambda other: (other.voice != note.voice, abs(other.midi - note.midi)),
            default=None,
        )

    def before(self, note: Note) -> Note | None:
        return self._nearest(note, self.ending.get(note.start, []))

    def after(self, note: Note) -> Note | None:
        return self._nearest(note, self.starting.get(note.start + note.duration, []))


def _belongs(note: Note, section: Section | None) -> bool:
    if section is None or section.chord is None:
        return True
    return note.midi % 12 in section.chord.pitch_classes or note.midi % 12 == section.chord.bass.pitch_class


def with_roles(part: Part, timed: list[Note], piece: Piece) -> Part:
    """`timed` is the part's notes on the grid. Roles that the notes have stay."""
    if part.percussion:
        return part
    lines = _Lines([note for note in timed if note.duration])
    notes = []
    for note, exact in zip(part.notes, timed, strict=True):
        role = note.role or (_role(exact, lines, piece) if exact.duration else "")
        notes.append(note if role == note.role else replace(note, role=role))
    return replace(part, notes=notes)


def _role(note: Note, lines: _Lines, piece: Piece) -> str:
    section, end = piece.section_at(note.start), note.start + note.duration
    if section is None:
        return ""
    held_over = _belongs(note, section)
    if held_over and (end <= section.end or _belongs(note, section := piece.section_at(end - 1))):
        return ""
    assert section
    before, after = lines.before(note), lines.after(note)
    came = 0 if held_over else note.midi - before.midi if before else None
    # A note that is tied or struck again is judged by where it goes in the end.
    for _ in range(8):
        if after and after.midi == note.midi and not _belongs(after, piece.section_at(after.start)):
            after = lines.after(after)
    goes = after.midi - note.midi if after else None
    steps_in, steps_out = (move is not None and 0 < abs(move) <= 2 for move in (came, goes))
    prepared = held_over or (came == 0 and before is not None and note.start == section.start)
    accented = note.start == section.start or piece.beat(note.start).denominator == 1
    if prepared and steps_out:
        return "sus" if (goes or 0) < 0 else "ret"
    if came == 0 and not steps_out and (held_over or goes == 0):
        return "" if held_over and end - section.start < piece.resolution else "ped"
    if goes == 0 and came != 0:
        return "ant" if end == section.end and note.duration <= piece.resolution else "ped"
    if steps_in and steps_out and came and goes:
        if (came > 0) == (goes > 0):
            return "apt" if note.start == section.start else "upt"
        return "a" * (note.start == section.start) + ("un" if came > 0 else "ln")
    if steps_out:
        return "app" if accented or came is None else "chg"
    return "et" if steps_in else "chg"


def report_misspellings(piece: Piece, log: Log) -> None:
    """A note that sounds as a chord tone, where the rest of the chord is written the other way."""
    written: defaultdict[Section, list[Note]] = defaultdict(list)
    for part in piece.parts:
        for note in () if part.percussion else part.notes:
            if note.pitch and not note.grace and (section := piece.section_at(note.start)) and section.chord:
                written[section].append(note)
    for section, notes in written.items():
        assert section.chord
        tones = {pitch.pitch_class: pitch for pitch in section.chord.pitches}
        right = {note.pitch for note in notes if note.pitch == tones.get(note.midi % 12)}
        wrong = {note.pitch: note for note in notes if note.pitch != tones.get(note.midi % 12, note.pitch)}
        # Diminished sevenths, augmented triads and augmented sixths are rightly spelled in several ways.
        is_plain = all(tone.alter == 0 for tone in section.chord.tones if tone.degree == 5)
        if is_plain and len(right) >= 2 and len(wrong) == 1 and (section.confidence or 1) >= 0.3:
            for pitch, note in wrong.items():
                if len(section.chord.tones) == 3 or tones[note.midi % 12] != section.chord.pitches[-1]:
                    name = f"{pitch} looks misspelled: the chord on {section.chord.root} has "
                    name += str(tones[note.midi % 12])
                    log.warn("misspelled-note", name, piece.place(note.start))
