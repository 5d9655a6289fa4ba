"""From written notes to the keys that a player presses."""

from collections import defaultdict
from dataclasses import replace
from operator import attrgetter

from ..model import Note, Part
from ..model.note import GRACES_PER_QUARTER, join_ties

_LONGEST_GAP = 4
"""In quarters."""


def performed(part: Part, resolution: int) -> list[Note]:
    """The notes in order, with ties joined and grace notes given time. The part is left as it is."""
    notes = _with_ties_over_gaps(join_ties(part.notes), resolution)
    if any(note.grace for note in notes):
        notes = _with_timed_graces(notes, resolution)
    return _without_cut_notes(notes)


def _with_ties_over_gaps(notes: list[Note], resolution: int) -> list[Note]:
    """The notes of a broken chord are tied to the full chord, with other notes between."""
    result: list[Note] = []
    open_ties: dict[int, int] = {}
    for note in notes:
        index = open_ties.pop(note.midi, None) if open_ties else None
        if index is not None and note.tie_end and not note.grace:
            head = result[index]
            if 0 < note.start - head.start - head.duration < _LONGEST_GAP * resolution:
                note = replace(head, duration=note.start + note.duration - head.start, tied=note.tied)
                result[index] = note
                open_ties |= {note.midi: index} if note.tied else {}
                continue
        if note.tied and not note.grace:
            open_ties[note.midi] = len(result)
        result.append(note)
    return result


def _with_timed_graces(notes: list[Note], resolution: int) -> list[Note]:
    """Grace notes come before the beat, in the later half of the note before them."""
    groups: defaultdict[tuple[int, int], list[Note]] = defaultdict(list)
    room: dict[tuple[int, int], int] = {}
    last_onset: dict[int, tuple[int, int]] = {}
    for note in notes:
        before, latest = last_onset.get(note.voice, (0, 0))
        if note.start > latest:
            before, latest = last_onset[note.voice] = latest, note.start
        if note.grace:
            groups[note.start, note.voice].append(note)
            room[note.start, note.voice] = (latest - before) // 2
    result = [note for note in notes if not note.grace]
    has_ties = any(note.tied for graces in groups.values() for note in graces)
    goals = {(note.start, note.midi) for note in result} if has_ties else set()
    # By its group's tick and its pitch, when a grace note is struck that is tied to a later note.
    tied: dict[tuple[int, int], int] = {}
    for (start, voice), graces in groups.items():
        closing = max((note.grace for note in graces if note.closes_measure), default=0)
        ranks = [note.grace + (0 if note.closes_measure else closing) for note in graces]
        count = max(ranks)
        length = max(min(resolution // GRACES_PER_QUARTER, (room[start, voice] or resolution) // count), 1)
        first = max(start - count * length, 0)
        last_of_pitch = {note.midi: note for note in graces}
        for rank, note in zip(ranks, graces, strict=True):
            end = first + rank * length
            onset = tied.pop((start, note.midi), end - length)
            if note.tied and ((start, note.midi) in goals or last_of_pitch[note.midi] is not note):
                tied[start, note.midi] = onset
            else:
                result.append(note.moved(onset, end - onset))
    for index, note in enumerate(result if tied else ()):
        if not note.grace and (note.start, note.midi) in tied:
            onset = min(tied.pop((note.start, note.midi)), note.start)
            result[index] = note.moved(onset, note.start + note.duration - onset)
    return sorted(result, key=attrgetter("start"))


def _without_cut_notes(notes: list[Note]) -> list[Note]:
    """Where two voices share a key, one's release must not silence the other."""
    sounding: dict[int, tuple[int, list[int]]] = {}
    for index, note in enumerate(notes):
        end = note.start + note.duration
        held_until, holders = sounding.get(note.midi, (0, []))
        if held_until <= note.start:
            sounding[note.midi] = (end, [index])
            continue
        end = max(end, held_until)
        together = notes[holders[0]].start == note.start
        # Many notes in unison need a change only if the new one is longer.
        for other in holders if not together or end > held_until else ():
            notes[other] = notes[other].moved(
                notes[other].start, (end if together else note.start) - notes[other].start
            )
        notes[index] = note.moved(note.start, end - note.start)
        holders = holders if together else []
        holders.append(index)
        sounding[note.midi] = (end, holders)
    return notes
