"""Dynamic marks as velocities."""

from bisect import bisect_right
from collections.abc import Iterable
from operator import itemgetter

from ..model import Note, Piece

LEVELS = {"pppp": 10, "ppp": 20, "pp": 33, "p": 49, "mp": 64, "mf": 80, "f": 96, "ff": 112, "fff": 124}
_ACCENTS = {"sf", "sfz", "fz", "sffz", "rf", "rfz", "sff", "fp", "sfp", "sfpp", "sfzp", "pf"}
_ACCENT_VELOCITY = 108
SILENT = -1
"""The velocity, while a score is read, of a note that it mutes."""


class Dynamics:
    """The dynamic marks of one part."""

    def __init__(self) -> None:
        self.levels: list[tuple[int, int]] = []
        self.accents: set[int] = set()

    def mark(self, tick: int, name: str, velocity: int | None = None) -> None:
        if name in _ACCENTS:
            self.accents.add(tick)
            name, velocity = name[len(name.rstrip("p")) :], None
        if velocity := velocity or LEVELS.get(name[:4] if name[:1] == "p" else name[:3]):
            self.levels.append((tick, min(max(velocity, 1), 127)))

    def mute(self, tick: int) -> None:
        """Silence until the next level."""
        self.levels.append((tick, SILENT))

    def apply(self, notes: Iterable[Note]) -> None:
        """Give a velocity to each note that has 0."""
        levels = sorted(self.levels, key=itemgetter(0))
        ticks = [tick for tick, _ in levels]
        velocities = [LEVELS["mf"], *(velocity for _, velocity in levels)]
        for note in notes:
            if not note.velocity:
                level = velocities[bisect_right(ticks, note.start)]
                note.velocity = max(level, _ACCENT_VELOCITY) if note.start in self.accents else level


def remove_muted(piece: Piece) -> None:
    count = sum(len(part.notes) for part in piece.parts)
    for part in piece.parts:
        part.notes = _without_silent(part.notes)
    piece.unkept += ["muted notes"] * (sum(len(part.notes) for part in piece.parts) < count)


def _without_silent(notes: list[Note]) -> list[Note]:
    """The notes, in order of their start, but for the muted ones. A tied note does as the one struck."""
    if SILENT not in [note.velocity for note in notes]:
        return notes
    held: dict[tuple[int, int, int], int] = {}
    for note in notes:
        struck = held.pop((note.start, note.midi, note.voice), note.velocity)
        if SILENT in (struck, note.velocity):
            note.velocity = struck
        if note.tied:
            held[note.start + note.duration, note.midi, note.voice] = note.velocity
    return [note for note in notes if note.velocity != SILENT]
