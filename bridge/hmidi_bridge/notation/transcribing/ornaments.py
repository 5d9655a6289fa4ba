"""Grace notes and trills among notes as they were played. Every note keeps its place in the list."""

from dataclasses import replace

from ...model import Note, Ornament, Piece
from ...model.clock import Clock
from ...model.note import GRACES_PER_QUARTER

_FEWEST_TRILL_NOTES = 6
_SLOWEST_TRILL_SECONDS = 0.13


def with_graces(notes: list[Note], piece: Piece) -> list[Note]:
    """A very short note that is off every grid and leads to another is a grace note."""
    resolution = piece.resolution
    leads_to: dict[int, tuple[int, int]] = {}
    starts = {note.start for note in notes}
    result = list(notes)
    for index, note in reversed(list(enumerate(notes))):
        end = note.start + note.duration
        short = 0 < note.duration <= resolution // GRACES_PER_QUARTER
        if short and end in starts and _is_off_grid(note, resolution):
            goal, rank = leads_to[note.start] = (
                (leads_to[end][0], leads_to[end][1] - 1) if end in leads_to else (end, 99)
            )
            result[index] = replace(note, start=goal, duration=0, grace=max(rank, 1))
    # Grace notes that are played on the beat delay their main note.
    beats = {
        goal: start
        for start, (goal, _) in leads_to.items()
        if start * 4 % resolution == 0 != goal * 4 % resolution
    }
    for index, note in enumerate(result if beats else ()):
        if (beat := beats.get(note.start)) is not None:
            result[index] = note.moved(beat, note.duration and note.start + note.duration - beat)
    return result


def mark_crushed(played: list[Note], written: list[Note]) -> None:
    """A note that gives way to its neighbour, and is rounded to the same place, is its grace note."""
    for index, (note, own) in enumerate(zip(played, written, strict=True)):
        for later, goal in zip(played[index + 1 : index + 8], written[index + 1 : index + 8], strict=True):
            gives_way = 0 < note.duration < 1.5 * (later.start - note.start)
            if (
                gives_way
                and goal.start == own.start
                and goal.duration
                and 0 < abs(later.midi - note.midi) <= 2
            ):
                own.duration, own.grace = 0, index + 1
                break


def _is_off_grid(note: Note, resolution: int) -> bool:
    return bool(note.start * 48 % resolution or note.duration * 48 % resolution)


def with_trills(notes: list[Note], piece: Piece, gate: float) -> list[Note]:
    """A quick shake between neighbours becomes its lower note, with a trill. The others lose their duration.

    Notes that are shortened by the program's `gate`, as all its written notes are, were written out.
    """
    clock = Clock(piece)
    shakes: list[list[int]] = []
    awaited: dict[int, list[int]] = {}
    """By the pitch of its latest note, a shake that may go on."""
    for index, note in enumerate(notes):
        if not 0 < note.duration <= piece.resolution // 4:
            continue
        found = (awaited.get(note.midi + step) for step in (-1, 1, -2, 2))
        shake = next((shake for shake in found if shake and _goes_on(shake, note, notes, gate)), None)
        if shake:
            del awaited[notes[shake[-1]].midi]
        else:
            shakes.append(shake := [])
        shake.append(index)
        awaited[note.midi] = shake
    result = list(notes)
    for shake in (shake for shake in shakes if len(shake) >= _FEWEST_TRILL_NOTES):
        first, last = notes[shake[0]], notes[shake[-1]]
        pace = (last.start - first.start) / (len(shake) - 1)
        seconds = (clock.seconds(last.start) - clock.seconds(first.start)) / (len(shake) - 1)
        if pace < piece.resolution / 5 and seconds <= _SLOWEST_TRILL_SECONDS:
            main, upper = sorted(shake[:2], key=lambda index: notes[index].midi)
            for index in shake:
                result[index] = notes[index].moved(first.start, 0)
            result[main] = notes[main].moved(first.start, round(last.start + pace * gate) - first.start)
            result[main].ornament = Ornament("trill", above=notes[upper].midi - notes[main].midi)
    return result


def _goes_on(shake: list[int], note: Note, notes: list[Note], gate: float) -> bool:
    last = notes[shake[-1]]
    step = note.start - last.start
    if len(shake) > 1 and notes[shake[-2]].midi != note.midi:
        return False
    is_written = gate < 1 and abs(last.duration - gate * step) < 0.6
    return 0 < step < 1.5 * last.duration < 6 * step and not is_written
