"""Which written notes sound, and where MIDI can put them."""

from collections.abc import Sequence

from ..errors import Log
from ..model import Part


def playable(midi: int, log: Log, place: str) -> int:
    """The note in the nearest octave that MIDI has."""
    if 0 <= midi <= 127:
        return midi
    log.warn_once("note-out-of-range", "a note outside MIDI's range is moved by octaves into it", place)
    return midi % 12 if midi < 0 else 127 - (127 - midi) % 12


def silence_tablature_doubles(parts: Sequence[Part], tablature: set[tuple[int, int]]) -> None:
    """Remove the notes of a TAB staff that repeats another. `tablature` has (part index, staff) pairs."""
    for index, staff in sorted(tablature):
        notated = {
            (note.start, note.midi % 12)
            for near in range(max(index - 1, 0), min(index + 2, len(parts)))
            for note in parts[near].notes
            if (near, note.staff) not in tablature
        }
        own = [(note.start, note.midi % 12) in notated for note in parts[index].notes if note.staff == staff]
        if sum(own) >= 0.8 * len(own):
            parts[index].notes = [
                note
                for note in parts[index].notes
                if note.staff != staff or (note.start, note.midi % 12) not in notated
            ]
