"""The marks and lyrics that a score's reader finds, made into those of the model."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from operator import attrgetter
from typing import NamedTuple

from ..labels.plain_text import PlainText
from ..labels.raw import RawLabel
from ..labels.text_sources import remainders
from ..model import Mark, Note, Part, Piece, Syllable
from ..model.signs import PIECE_KINDS, PIZZICATO, STRAIGHT, MarkKind
from ..storage import limits
from .jumps import names_movement, repeat_count, sign_in
from .lines import Lines, PedalSign, pedal_marks, reach
from .words import UNSTATED, is_dynamic, is_plucked, legible, meanings

_START = attrgetter("start")
_HAIRPINS = ("crescendo", "diminuendo")
_STRINGS, _PLUCKED = 48, range(24, 40)
_LOST_LYRICS = "lyrics that have no note"


class Words(NamedTuple):
    tick: int
    text: str
    staff: int = 1
    below: bool = False
    is_tempo: bool = False
    end: int = UNSTATED
    """Of the line that follows them."""
    source: PlainText | None = None
    """Where they may turn out to be a label."""


class Marking:
    """What stands around the notes of one part, with the piece's marks among it."""

    def __init__(self) -> None:
        self.marks: list[Mark] = []
        self.lines = Lines()
        """A line of the kind `words` is the dashes after the words at its start."""
        self.pedals: list[PedalSign] = []
        self.words: list[Words] = []
        self.syllables: list[tuple[Note | None, Syllable, PlainText]] = []
        self.unplayed: set[str] = set()
        self.unkept: set[str] = set()

    def add(self, tick: int, kind: MarkKind, text: str = "", value: int = 0, staff: int = 1) -> None:
        self.marks.append(Mark(tick, tick, kind, text and legible(text), value, staff))

    def add_dynamic(self, tick: int, text: str, velocity: int, staff: int, end: int = UNSTATED) -> None:
        """Words may stand beside its letters, as in "sempre f"."""
        tokens = [text] if is_dynamic(text) else legible(text).split()
        if letters := next(filter(is_dynamic, reversed(tokens)), ""):
            self.marks.append(Mark(tick, tick, "dynamic", letters, min(max(velocity, 0), 127), staff))
            tokens.remove(letters)
        if tokens:
            self.words.append(Words(tick, " ".join(tokens), staff, True, False, end))


def settle_marks(
    piece: Piece, markings: Sequence[Marking], texts: Sequence[PlainText] = (), typed: Sequence[RawLabel] = ()
) -> None:
    """`markings` are those of the first parts, and `typed` the labels that were read from the `texts`."""
    left = remainders(typed, texts) if typed else {}
    shared: list[Mark] = []
    for part, marking in zip(piece.parts, markings, strict=False):
        marks = _inside(piece, _gathered(piece, marking, left))
        limits.require_at_most(len(marks), limits.NOTES, "marks")
        shared += [Mark(*mark[:5]) for mark in marks if mark.kind in PIECE_KINDS]
        own = _with_programs([mark for mark in marks if mark.kind not in PIECE_KINDS], part)
        part.marks = _changes(_with_ends(piece, own), part)
        if marking.syllables and not _sing(part, marking, left):
            marking.unplayed.add(_LOST_LYRICS)
    for part in piece.parts:
        part.notated = True
    piece.marks = _changes(_with_tempo_ends(piece, sorted(shared, key=_START)), Part())
    piece.unplayed = sorted({*piece.unplayed, *(name for marking in markings for name in marking.unplayed)})
    piece.unkept = sorted({*piece.unkept, *(name for marking in markings for name in marking.unkept)})


def _gathered(piece: Piece, marking: Marking, left: dict[PlainText, str]) -> Iterator[Mark]:
    lines = marking.lines.marks()
    dashes = {(line.start, line.staff): line.end for line in lines if line.kind == "words"}
    yield from (line for line in lines if line.kind != "words")
    yield from marking.marks
    yield from pedal_marks(marking.pedals, piece)
    stated = {(mark.start, mark.kind) for mark in marking.marks if mark.kind in ("swing", "instrument")}
    measures = piece.measures if marking.words else ()
    has_da_capo, counts = any(m.da_capo for m in measures), {m.repeat_times or None for m in measures}
    for tick, text, staff, below, is_tempo, end, source in marking.words:
        text = left.get(source, text) if source else text
        # Words that could not be played as the jump or repeat that they speak of stay on the page.
        if (sign_in(text) and (has_da_capo or not names_movement(text))) or repeat_count(text) in counts:
            continue
        end = dashes.get((tick, staff), end)
        for mark in meanings(legible(text), is_tempo, end > tick):
            if (tick, mark.kind) not in stated:
                is_line = mark.kind in (*_HAIRPINS, "gradual-tempo")
                stop = tick if not is_line else end if end > tick else UNSTATED
                yield Mark(
                    tick,
                    stop,
                    mark.kind,
                    mark.text,
                    int(below) if mark.kind == "words" else mark.value,
                    staff,
                )


def _inside(piece: Piece, marks: Iterator[Mark]) -> list[Mark]:
    """In order and each once. Every piece ends with a final barline, so that is no mark."""
    end = piece.end
    return sorted(
        (
            mark if mark.end <= end else mark._replace(end=end)
            for mark in dict.fromkeys(marks)
            if 0 <= mark.start < end and (mark.start or mark.kind != "barline")
            if mark.text or mark.kind != "rehearsal"
        ),
        key=_START,
    )


def _with_programs(marks: list[Mark], part: Part) -> list[Mark]:
    """The sound of "arco" is that of the instrument before "pizz."."""
    bowed = _STRINGS if part.program == PIZZICATO else part.program
    for index, mark in enumerate(marks):
        if mark.kind == "instrument" and mark.value == UNSTATED:
            plucks = is_plucked(mark.text) and bowed not in _PLUCKED
            marks[index] = mark._replace(value=PIZZICATO if plucks else bowed)
        elif mark.kind == "instrument" and not is_plucked(mark.text):
            bowed = mark.value
    return marks


def _implied_end(piece: Piece, mark: Mark, stops: Sequence[int]) -> int:
    most = 4 if mark.kind == "gradual-tempo" else 8 if mark.text else 2
    return reach(piece, mark.start, stops, most, 2)


def _loudness_stops(marks: list[Mark]) -> list[int]:
    return [mark.start for mark in marks if mark.kind in ("dynamic", *_HAIRPINS)]


def _tempo_stops(piece: Piece, marks: list[Mark]) -> list[int]:
    return sorted({*(mark.start for mark in marks if mark.kind in ("tempo", "barline")), piece.end})


def without_implied_lines(piece: Piece) -> Piece:
    """For a writer: a "cresc." or "rit." needs no dashes to where a reader would end it anyway."""

    def bare(marks: list[Mark], stops: list[int]) -> list[Mark]:
        kinds = (*_HAIRPINS, "gradual-tempo")
        return [
            m._replace(end=m.start)
            if m.kind in kinds and m.text and m.end == _implied_end(piece, m, stops)
            else m
            for m in marks
        ]

    parts = [replace(part, marks=bare(part.marks, _loudness_stops(part.marks))) for part in piece.parts]
    return replace(piece, parts=parts, marks=bare(piece.marks, _tempo_stops(piece, piece.marks)))


def _with_ends(piece: Piece, marks: list[Mark]) -> list[Mark]:
    """A "cresc." leads to the next dynamic, if that is near. Any other line needs its end."""
    stops = _loudness_stops(marks)
    result = []
    for mark in marks:
        if mark.end == UNSTATED and mark.kind in _HAIRPINS:
            mark = mark._replace(end=_implied_end(piece, mark, stops))
        if mark.end >= mark.start:
            result.append(mark)
    return result


def _with_tempo_ends(piece: Piece, marks: list[Mark]) -> list[Mark]:
    """Several parts may say one "rit.", and not all on the same beat."""
    stops = _tempo_stops(piece, marks)
    result: list[Mark] = []
    last: int | None = None
    for mark in marks:
        if mark.kind == "gradual-tempo":
            if last is not None and mark.start < (before := result[last]).end:
                if mark.start == before.start or mark.value == before.value:
                    continue
                result[last] = before._replace(end=mark.start)
            last = len(result)
            if mark.end == UNSTATED:
                mark = mark._replace(end=_implied_end(piece, mark, stops))
        result.append(mark)
    return list(dict.fromkeys(result))


def _changes(marks: list[Mark], part: Part) -> list[Mark]:
    """Without the clefs, transpositions and swing that are in force already, or replaced on the spot."""
    states = ("clef", "transposition", "swing")
    last = {(mark.start, mark.kind, mark.staff): mark for mark in marks if mark.kind in states}
    in_force: dict[tuple[str, int], tuple[str, int]] = {("transposition", 1): ("", 0)}
    result = []
    for mark in marks:
        if mark.kind in states:
            key, state = (mark.kind, mark.staff), (mark.text, mark.value)
            is_idle = mark.kind == "swing" and mark.value == STRAIGHT and key not in in_force
            if is_idle or last[mark.start, *key] != mark or in_force.get(key) == state:
                continue
            in_force[key] = state
        if mark.staff <= max(part.staves, 1):
            result.append(mark)
        elif mark.kind != "clef":
            result.append(mark._replace(staff=max(part.staves, 1)))
    return result


def _sing(part: Part, marking: Marking, left: dict[PlainText, str]) -> bool:
    """Put the syllables on their notes, and say whether all found one."""
    sounding = set(map(id, part.notes))
    struck = {note.start: note for note in reversed(part.notes) if not note.grace}
    is_whole = True
    for own, syllable, source in marking.syllables:
        if text := legible(left.get(source, syllable.text)):
            note = own if own and id(own) in sounding else struck.get(source.tick)
            if note is None:
                is_whole = False
            elif all(other.verse != syllable.verse for other in note.lyrics):
                sung = (*note.lyrics, Syllable(text, *syllable[1:]))
                note.lyrics = tuple(sorted(sung, key=attrgetter("verse"))) if note.lyrics else sung
    return is_whole
