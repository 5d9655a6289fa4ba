"""Grace notes: an appoggiatura on the beat, and all others just before it."""

from collections import defaultdict
from collections.abc import Sequence

from ..model.note import GRACES_PER_QUARTER
from .strokes import Stroke

_Place = tuple[int, int]


def play_graces(strokes: Sequence[Stroke], resolution: int, on_the_beat: bool) -> None:
    """Without `on_the_beat`, no other note moves but one that a grace note is tied to."""
    groups: defaultdict[_Place, list[Stroke]] = defaultdict(list)
    for stroke in [stroke for stroke in strokes if stroke.note.grace]:
        groups[stroke.start, stroke.note.voice].append(stroke)
    room: dict[_Place, int] = {}
    mains: defaultdict[_Place, list[Stroke]] = defaultdict(list)
    goals: dict[_Place, Stroke] = {}
    onsets: dict[int, int] = {}
    ticks, voices = {tick for tick, _ in groups}, {voice for _, voice in groups}
    for stroke in strokes:
        start, voice = stroke.start, stroke.note.voice
        if voice in voices:
            latest = onsets.get(voice, 0)
            if start > latest:
                onsets[voice] = start
                room[start, voice] = (start - latest) // 2
        if start in ticks and not stroke.note.grace:
            mains[start, voice].append(stroke)
            goals.setdefault((start, stroke.midi), stroke)
    for place, graces in groups.items():
        leading = [grace for grace in graces if not (grace.note.closes_measure or _is_early(grace))]
        if on_the_beat and mains[place] and _lean(leading, mains[place], resolution):
            graces = [grace for grace in graces if grace.note.closes_measure or _is_early(grace)]
        if graces:
            _before_the_beat(graces, room.get(place) or resolution, resolution, goals)


def _is_early(grace: Stroke) -> bool:
    return bool(grace.note.grace_style and grace.note.grace_style.early)


def _lean(graces: list[Stroke], chord: list[Stroke], resolution: int) -> bool:
    """Play them on the beat if they are meant so: one without a slash, or any that the file gives time."""
    styles = {grace.note.grace: style for grace in graces if (style := grace.note.grace_style)}
    if not styles or any(grace.note.tied or not grace.note.grace_style for grace in graces):
        return False
    whole, sounding = (
        min(lengths) for lengths in zip(*((s.note.duration, s.end - s.start) for s in chord), strict=True)
    )
    if any(style.steals for style in styles.values()):
        lengths = [whole * s.steals // 100 or resolution // GRACES_PER_QUARTER for s in styles.values()]
    elif len(styles) == 1 and not (style := next(iter(styles.values()))).slashed:
        is_dotted = 32 * whole % (3 * resolution) == 0
        lengths = [min(4 * resolution // style.value, whole * 2 // 3 if is_dotted else whole // 2)]
    else:
        return False
    # The main note is always heard, also if it is short or detached.
    scale = min(sounding / whole, 0.9 * sounding / max(sum(lengths), 1), 1) if whole else 0
    lengths = [int(length * scale) for length in lengths]
    if not all(lengths):
        return False
    start, spans = chord[0].start, {}
    for rank, length in zip(styles, lengths, strict=True):
        spans[rank], start = (start, start + length), start + length
    for grace in graces:
        grace.start, grace.end = spans[grace.note.grace]
    for stroke in chord:
        stroke.start = start
    return True


def _before_the_beat(graces: list[Stroke], room: int, resolution: int, goals: dict[_Place, Stroke]) -> None:
    """In the later half of the note before them. One that is tied is struck as the note that it leads to."""
    start = graces[0].start
    closing = max((grace.note.grace for grace in graces if grace.note.closes_measure), default=0)
    ranks = [grace.note.grace + (0 if grace.note.closes_measure else closing) for grace in graces]
    count = max(ranks)
    length = max(min(resolution // GRACES_PER_QUARTER, room // count), 1)
    first = max(start - count * length, 0)
    last_of_key = {grace.midi: grace for grace in graces}
    tied: dict[int, Stroke] = {}
    for rank, grace in zip(ranks, graces, strict=True):
        grace.end = first + rank * length
        grace.start = grace.end - length
        if earlier := tied.pop(grace.midi, None):
            grace.start, earlier.within = earlier.start, grace
        if grace.note.tied and ((start, grace.midi) in goals or last_of_key[grace.midi] is not grace):
            tied[grace.midi] = grace
    for key, grace in tied.items():
        if goal := goals.get((start, key)):
            goal.start, grace.within = min(grace.start, goal.start), goal
