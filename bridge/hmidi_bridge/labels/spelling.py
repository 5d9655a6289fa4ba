"""Spellings for notes that have none, from the chord and key around them and where they lead."""

from collections import defaultdict
from dataclasses import replace

from ..model import Key, Note, Part, Piece, Pitch, Section, Tone


def spelled_parts(piece: Piece) -> list[Part]:
    """The parts with every pitched note spelled; spellings that are there stay."""
    parts = [part for part in piece.parts if not part.percussion]
    if all(note.pitch for part in parts for note in part.notes):
        return piece.parts
    fallback = _key_of_notes([note for part in parts for note in part.notes])
    return [part if part.percussion else _spelled(part, piece, fallback) for part in piece.parts]


def _key_of_notes(notes: list[Note]) -> Key:
    """The major key whose scale holds the most of them."""
    counts = [0] * 12
    for note in notes:
        counts[note.midi % 12] += 1
    signatures = sorted(range(-6, 7), key=abs)
    return Key.from_signature(
        max(signatures, key=lambda s: sum(counts[f * 7 % 12] for f in range(s - 1, s + 6)))
    )


def _spelled(part: Part, piece: Piece, fallback: Key) -> Part:
    struck: defaultdict[int, set[int]] = defaultdict(set)
    slot = max(piece.resolution // 8, 1)
    for note in part.notes:
        struck[round(note.start / slot)].add(note.midi)
    notes = []
    for note in part.notes:
        if note.pitch is None:
            section = piece.section_at(note.start + min(note.duration, slot) // 2) or Section(0, 0)
            signature = piece.signature_at(note.start)
            key = section.key or (signature.key if signature and signature.sharps else fallback)
            end = round((note.start + note.duration) / slot)
            following = (struck.get(at, ()) for at in range(max(end, round(note.start / slot) + 1), end + 5))
            note = replace(
                note, pitch=_spelling(note.midi, section, key, set(next(filter(None, following), ())))
            )
        notes.append(note)
    return replace(part, notes=notes)


def _spelling(midi: int, section: Section, key: Key, following: set[int]) -> Pitch:
    tones = section.chord.pitches if section.chord else ()
    scale = [key.pitch(degree) for degree in range(7)]
    scale += [Tone(7).above(key.tonic), Tone(6).above(key.tonic)] if key.is_minor else []
    known = {pitch.pitch_class: pitch for pitch in reversed((*tones, *scale))}
    if midi % 12 in (pitch.pitch_class for pitch in tones):
        return known[midi % 12]
    rises, falls = midi + 1 in following, midi - 1 in following
    above, below = known.get((midi + 1) % 12), known.get((midi - 1) % 12)
    if rises and above in tones and above and not falls and midi % 12 not in known:
        return above.transposed(5).simplified(2)
    if midi % 12 in known:
        return known[midi % 12]
    centre = key.signature + 3
    if section.chord:
        centre = (centre + section.chord.root.fifths + 2) // 2
    if rises != falls:
        goal = above if rises else below
        leading = goal and goal.transposed(5 if rises else -5)
        if leading and -6 <= leading.fifths - centre <= 8:
            return leading.simplified(2)
    return Pitch.nearest(midi, centre).simplified(2)
