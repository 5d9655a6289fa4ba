"""The open score's file, for what MuseScore hides from plugins.

The score may have been edited since it was saved. So a file counts only if it has the snapshot's measures
and notes, only hidden things are taken from it, and the user is told which.
"""

from collections import Counter, defaultdict
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from operator import attrgetter
from pathlib import Path
from typing import NamedTuple

from lxml import etree

from ..errors import BridgeError, Log
from ..formats.musicxml import container, reader
from ..labels.resolve import RawLabel
from ..model import Measure, Note, Part, Piece
from ..model.timeline import rescaled
from ..options import Options
from ..storage import files
from .folders import recent_scores
from .snapshot import Snapshot

SAVE_AND_RETRY = "save the score on this computer and try again"
SIGNS = "playing signs (pedal, ornaments, hairpins, lyrics and the like)"
_MOST_FILES = 4
_MUSICXML = (".musicxml", ".mxl", ".xml")
_NoteKey = tuple[int, int, bool]
_STEPS_IN_A_QUARTER = 48
_RANK = attrgetter("midi", "grace", "voice")
_NOTE_SIGNS = ("lyrics", "articulations", "ornament", "tremolo", "arpeggio", "glissando", "grace_style")


class _Reading(NamedTuple):
    piece: Piece
    labels: list[RawLabel]
    printed: Piece
    """The same notes without the shifts of ottavas."""


class _Match(NamedTuple):
    path: Path
    file: _Reading
    parts: list[int]
    """For each part of the snapshot, the file's."""


class SavedFile:
    """It is looked for and read when something is first asked of it."""

    def __init__(self, snapshot: Snapshot) -> None:
        self.snapshot = snapshot
        self.taken: list[str] = []
        """What the result owes to the file, in words."""

    @cached_property
    def _match(self) -> _Match | None:
        for path in recent_scores(self.snapshot.piece.source)[:_MOST_FILES]:
            try:
                file = _read(path)
            except BridgeError:
                continue
            if file and (parts := self._matching_parts(file.printed)):
                return _Match(path, file, parts)
        return None

    def _matching_parts(self, printed: Piece) -> list[int]:
        """In the tab of a player's part, the snapshot has only some of them."""
        own = self.snapshot.piece
        if [own.quarters(m.length) for m in own.measures] != [
            printed.quarters(m.length) for m in printed.measures
        ]:
            return []
        # A snapshot that has seen the ottavas needs no octaves from the file.
        any_octave = self.snapshot.data.flag("sees_ottavas")
        others = iter(enumerate(printed.parts))
        found = []
        for part in own.parts:
            notes = _counted(own, part.notes, any_octave)
            for index, other in others:
                if (part.percussion and other.percussion) or notes == _counted(
                    printed, other.notes, any_octave
                ):
                    found.append(index)
                    break
        return found if len(found) == len(own.parts) else []

    def apply_ottavas(self) -> bool:
        """Move the snapshot's notes to where they sound, if the file is there to tell."""
        if not self._match:
            return False
        own, file = self.snapshot.piece, self._match.file
        for part, index in zip(own.parts, self._match.parts, strict=True):
            pitches: defaultdict[_NoteKey, list[int]] = defaultdict(list)
            pairs = zip(file.printed.parts[index].notes, file.piece.parts[index].notes, strict=True)
            for printed, sounding in sorted(pairs, key=lambda pair: -pair[0].staff):
                pitches[_key(file.piece, printed)].append(sounding.midi)
            for note in sorted(part.notes, key=lambda note: note.staff):
                note.midi = (pitches[_key(own, note)] or [note.midi]).pop()
        self.taken.append("ottavas")
        return True

    def apply_signs(self) -> bool:
        """Give the snapshot's piece the file's lyrics, signs and marks, if the file is there to tell."""
        if not self._match:
            return False
        own, file = self.snapshot.piece, rescaled(self._match.file.piece, self.snapshot.piece.resolution)
        for part, index in zip(own.parts, self._match.parts, strict=True):
            _copy_signs(file.parts[index], part, own)
        own.marks, own.unplayed = file.marks, file.unplayed
        self.taken.append(SIGNS)
        return True

    def endings(self) -> list[tuple[int, ...]] | None:
        """For each measure, if the file has the snapshot's repeat signs and jumps."""
        if not self._match:
            return None
        pairs = list(zip(self.snapshot.piece.measures, self._match.file.piece.measures, strict=True))
        if any(_repeat_signs(own) != _repeat_signs(theirs) for own, theirs in pairs):
            return None
        self.taken.append("repeat endings")
        return [theirs.endings for _, theirs in pairs]

    def labels(self, piece: Piece) -> list[RawLabel]:
        """With the ticks and parts of `piece`, which has the snapshot's measures."""
        if not self._match:
            return []
        file, parts = self._match.file, self._match.parts
        scale = Fraction(piece.resolution, file.piece.resolution)
        return [
            replace(label, tick=round(label.tick * scale), part=parts.index(label.part), end=None)
            for label in file.labels
            if label.part in parts
        ]

    def report(self, log: Log) -> None:
        if self.taken and self._match:
            *others, last = dict.fromkeys(self.taken)
            things = " and ".join(filter(None, (", ".join(others), last)))
            message = (
                f"this MuseScore hides {things} from plugins, so they are as in the file {self._match.path}; "
                "if you have changed any since it was saved, save the score and try again"
            )
            log.warn("from-saved-file", message)


def _repeat_signs(measure: Measure) -> tuple[bool, bool, bool]:
    return measure.repeat_start, bool(measure.repeat_times), measure.jumps_back


def _key(piece: Piece, note: Note, any_octave: bool = False) -> _NoteKey:
    """The time is coarse, since MuseScore rounds that of some tuplets to its ticks."""
    step = (2 * note.start * _STEPS_IN_A_QUARTER + piece.resolution) // (2 * piece.resolution)
    return step, note.midi % 12 if any_octave else note.midi, bool(note.grace)


def _copy_signs(source: Part, part: Part, piece: Piece) -> None:
    """Both parts have the same notes. Of several with one name at one time, the highest is the highest."""
    twins: defaultdict[_NoteKey, list[Note]] = defaultdict(list)
    for note in sorted(source.notes, key=_RANK, reverse=True):
        twins[_key(piece, note, any_octave=True)].append(note)
    voices = {}
    for note in sorted(part.notes, key=_RANK):
        if waiting := twins[_key(piece, note, any_octave=True)]:
            twin = waiting.pop()
            voices[twin.voice] = note.voice
            for name in _NOTE_SIGNS:
                setattr(note, name, getattr(twin, name))
    part.marks = [mark._replace(voice=voices.get(mark.voice, 0)) for mark in source.marks]


def _counted(piece: Piece, notes: list[Note], any_octave: bool) -> Counter[_NoteKey]:
    return Counter(_key(piece, note, any_octave) for note in notes)


def _read(path: Path) -> _Reading | None:
    suffix = path.suffix.lower()
    if suffix in _MUSICXML:
        root = container.score_root(files.read_whole(str(path)), Log())
        piece, parts = reader.read_music(root, Log())
        labels = [label for part in parts for label in part.labels]
        reader.finish_text(piece, parts, labels, Options(), Log())
        # Its pitches sound, so a file with ottavas does not agree with a snapshot that lacks them.
        return _Reading(piece, labels, piece)
    return _read_musescore(files.read_whole(str(path))) if suffix in (".mscz", ".mscx") else None


def _read_musescore(data: bytes) -> _Reading:
    from ..formats.musescore.container import opened_score
    from ..formats.musescore.reader import read_music

    piece, labels = read_music(data, Log())
    score = opened_score(data, Log()).element
    ottavas = list(score.iter("Ottava"))
    # Else a note that was moved by an octave since saving would pass for one under a line.
    for ottava in ottavas:
        ottava.insert(0, etree.fromstring("<play>0</play>"))
    return _Reading(
        piece, labels, read_music(etree.tostring(score.getroottree()), Log())[0] if ottavas else piece
    )
