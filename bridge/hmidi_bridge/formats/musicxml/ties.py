"""The ties of one part, as they sound (`<tie>`) and as they are drawn (`<tied>`)."""

from ...model import Note
from ...playback.jumps import ending_numbers
from ...storage.xmlfile import Element


class Ties:
    def __init__(self) -> None:
        self._ends_on_passes: list[tuple[Note, tuple[int, ...]]] = []

    def read_sounds(self, element: Element, note: Note) -> None:
        for tie in element.iterchildren("tie"):
            passes = ending_numbers(text) if (text := tie.get("time-only")) else ()
            if tie.get("type") == "start":
                note.tied, note.tie_passes = True, note.tie_passes + passes
            elif tie.get("type") == "stop":
                note.tie_end = True
                self._ends_on_passes += [(note, passes)] * bool(passes)

    def read_curves(self, types: list[str], note: Note) -> None:
        # A start and then a stop draw half a tie, into or out of a repeat; the <tie> says which.
        if types != ["start", "stop"] or not (note.tied or note.tie_end):
            note.tied |= "start" in types or "continue" in types
            note.tie_end |= "stop" in types or "continue" in types

    def finish(self, notes: list[Note]) -> None:
        """The passes of a tie may be given only at its end."""
        ends: dict[tuple[int, int], tuple[int, ...]] = {}
        for note, passes in self._ends_on_passes:
            ends[note.start, note.midi] = ends.get((note.start, note.midi), ()) + passes
        for note in notes if ends else ():
            if note.tied and not note.tie_passes:
                note.tie_passes = ends.get((note.start + note.duration, note.midi), ())
