"""What a file with no written notes says for a score: its pedals, program changes, markers and lyrics."""

from collections.abc import Iterator, Mapping, Sequence
from operator import attrgetter

from ...model import Mark, Note, Part, Piece, Syllable
from ...model.signs import PIZZICATO
from ...model.timeline import nearest_tick
from ...storage import limits
from .controls import PEDALS, REHEARSAL
from .music import Player
from .smf import Event, decoded_text

Remainders = Mapping[tuple[int, str], str]
"""By its tick and text, what is left of a text that held a chord."""
_PEDAL_NAMES = {controller: name for name, controller in PEDALS.items()}
_SAMPLE = 100
_BREAKS = b" \r\n/\\"


def control_marks(player: Player, end: int) -> list[Mark]:
    part = player.part
    marks: list[Mark] = []
    pressed: dict[str, int] = {}
    program = part.program
    for tick, data, _ in (
        sorted(player.controls + player.remote, key=attrgetter("tick")) if not part.percussion else ()
    ):
        if tick >= end:
            break
        if data[0] < 0xC0:
            name = _PEDAL_NAMES[data[1]]
            if data[2] >= 64:
                pressed.setdefault(name, tick)
            elif (start := pressed.pop(name, tick)) < tick:
                marks.append(Mark(start, tick, "pedal", name, 0, 1))
        elif part.notes[0].start < tick <= part.notes[-1].start and data[1] & 0x7F != program:
            before, program = program, data[1] & 0x7F
            name = "pizz." if program == PIZZICATO else "arco" if before == PIZZICATO else ""
            marks.append(Mark(tick, tick, "instrument", name, program))
    marks += (Mark(start, end, "pedal", name, 0, 1) for name, start in pressed.items())
    limits.require_at_most(len(marks), limits.NOTES, "marks")
    return sorted(marks, key=attrgetter("start"))


def rehearsal_marks(markers: Sequence[Event], left: Remainders, end: int) -> list[Mark]:
    texts = ((event.tick, decoded_text(event.payload)) for event in markers if event.tick < end)
    found = (
        (tick, " ".join(left.get((tick, text), text).removeprefix(REHEARSAL).split())) for tick, text in texts
    )
    marks = [Mark(tick, tick, "rehearsal", text) for tick, text in dict.fromkeys(found) if text]
    limits.require_at_most(len(marks), limits.NOTES, "marks")
    return sorted(marks, key=attrgetter("start"))


def add_lyrics(events: Sequence[Event], left: Remainders, parts: Sequence[Part], piece: Piece) -> bool:
    """One track's, on the part among these whose notes they follow best. Says whether all found a note."""
    syllables = list(_syllables(events, left))
    ticks = {tick for tick, _ in syllables[:: len(syllables) // _SAMPLE + 1]}
    leeway = piece.resolution // 8

    def fit(part: Part) -> float:
        onsets = sorted({note.start for note in part.notes})
        hits = sum(abs(nearest_tick(onsets, tick) - tick) <= leeway for tick in ticks)
        # An accompaniment has a note at every syllable too, but many more besides.
        return hits / len(ticks) * (2 + min(len(syllables) / len(part.notes), 1))

    if not syllables or not parts:
        return not syllables
    tops: dict[int, Note] = {}
    for note in (parts[0] if len(parts) == 1 else max(parts, key=fit)).notes:
        tops[note.start] = max(tops.get(note.start, note), note, key=attrgetter("midi"))
    onsets, is_whole = sorted(tops), True
    verse = max((len(note.lyrics) for note in tops.values()), default=0) + 1
    for tick, syllable in syllables:
        note = tops[nearest_tick(onsets, tick)]
        if not note.start - piece.resolution <= tick <= note.start + max(note.duration, piece.resolution):
            is_whole = False
        elif note.lyrics and (before := note.lyrics[-1]).verse == verse:
            text = (before.text + " " * (not before.hyphen) + syllable.text)[: limits.LABEL_LENGTH]
            note.lyrics = (*note.lyrics[:-1], syllable._replace(text=text, verse=verse))
        else:
            note.lyrics += (syllable._replace(verse=min(verse, limits.VERSES)),)
    return is_whole


def _syllables(events: Sequence[Event], left: Remainders) -> Iterator[tuple[int, Syllable]]:
    """A file parts its words by a space before or after them, or else joins their syllables by hyphens."""
    texts = [(event.tick, event.payload.strip(b"\0")) for event in events]
    texts = [(tick, text) for tick, text in texts if text and not text.startswith(b"@")]
    has_spaces = 8 * sum(text.strip(b" ") != text for _, text in texts) >= len(texts)
    for (tick, raw), (_, following) in zip(texts, [*texts[1:], (0, b" ")], strict=False):
        text = decoded_text(raw.lstrip(b"/\\"))
        text = " ".join(left.get((tick, text), text).split())
        goes_on = text.endswith("-") or (
            has_spaces and raw[-1] not in _BREAKS and following[0] not in _BREAKS
        )
        if text := text.strip("-_ "):
            yield tick, Syllable(text, 1, goes_on)
