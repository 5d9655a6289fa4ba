"""What a chord symbol adds to the network's triad or seventh chord: 6, add9, 9, 13, 5 and foreign basses.

No corpus at hand labels these, so they are named where the accompaniment plainly strikes them.
"""

from bisect import bisect_left
from collections import Counter, defaultdict

from ..model import Chord, Key, Note, Piece, Pitch, Tone
from ..model.chord import parse_tones, stacked
from ..model.note import join_ties

_MAJOR, _MINOR, _POWER = map(parse_tones, ("1 3 5", "1 b3 5", "1 5"))
_TENSIONS = {
    parse_tones(chord): parse_tones(tensions)
    for chord, tensions in {
        "1 3 5": "6 9",
        "1 b3 5": "6 9",
        "1 3 5 7": "9",
        "1 b3 5 b7": "9",
        "1 b3 5 7": "9",
        "1 4 5 b7": "9",
        "1 3 5 b7": "b9 9 #9 b13 13",
    }.items()
}
_SIXTHS = {
    parse_tones("1 b3 5 b7"): parse_tones("1 3 5 6"),
    parse_tones("1 b3 b5 b7"): parse_tones("1 b3 5 6"),
}
"""The first inversion of each is the other."""
_STEADY = 0.9


def _without_tune(parts: list[list[Note]]) -> list[tuple[Note, bool]]:
    """Each note, and whether it may be one of a block chord.

    Beside a part with chords, one with a note at a time is a tune if it is higher, and else the bass.
    """

    def height(notes: list[Note]) -> float:
        return sum(note.midi for note in notes) / len(notes)

    chordal = [len({note.start for note in notes}) < 0.7 * len(notes) for notes in parts]
    lowest = min((height(notes) for notes, c in zip(parts, chordal, strict=True) if c), default=128)
    return [
        (note, has_chords or not any(chordal))
        for notes, has_chords in zip(parts, chordal, strict=True)
        if has_chords or height(notes) < lowest
        for note in notes
    ]


class Accompaniment:
    def __init__(self, piece: Piece) -> None:
        parts = ([n for n in join_ties(p.notes) if n.duration] for p in piece.parts if not p.percussion)
        played = list(filter(None, parts))
        self.notes = sorted(_without_tune(played), key=lambda pair: pair[0].start)
        self.strokes = sorted((note.start, note.midi % 12) for notes in played for note in notes)
        self.starts = [note.start for note, _ in self.notes]
        self.lead = piece.resolution // 2
        self.piece = piece

    def named(self, chord: Chord, key: Key, start: int, end: int) -> list[tuple[int, int, Chord]]:
        """One stretch; or two, where the bass leaves the chord in its last measure or half, as in F F/G."""
        measure = self.piece.measure_at(end - 1)
        for tick in (measure.start, measure.start + measure.length // 2):
            if start < tick < end:
                later = self._coloured(chord, key, tick, end)
                if later.inversion is None and (first := self._coloured(chord, key, start, tick)) != later:
                    return [(start, tick, first), (tick, end, later)]
        return [(start, end, self._coloured(chord, key, start, end))]

    def _coloured(self, chord: Chord, key: Key, start: int, end: int) -> Chord:
        if chord.tones in _SIXTHS and chord.inversion == 1:
            chord = Chord.build(chord.bass, _SIXTHS[chord.tones])
        # A chord may be pushed an eighth ahead of its beat.
        near = self.notes[bisect_left(self.starts, start - self.lead) : bisect_left(self.starts, end)]
        inside = [
            (note, is_block)
            for note, is_block in near
            if (note.start >= start or note.start + note.duration > start + self.lead // 2)
            and (note.start < end - self.lead or note.start + note.duration <= end + self.lead // 2)
        ]
        notes = [note for note, _ in inside]
        steady = _steady([note for note, is_block in inside if is_block], start, end)
        if not steady:
            return chord
        if steady == {chord.root.pitch_class, (chord.root.pitch_class + 7) % 12}:
            is_bare = all(note.midi % 12 in steady for note in notes) and chord.bass in chord.pitches[::2][:2]
            # The tune may have the third.
            strokes = self.strokes[
                bisect_left(self.strokes, (start, 0)) : bisect_left(self.strokes, (end, 0))
            ]
            is_bare = is_bare and all(pitch != chord.pitches[1].pitch_class for _, pitch in strokes)
            return chord._replace(tones=_POWER) if is_bare else chord
        lowest = min(note.midi for note in notes)
        low = [note for note in notes if note.midi < lowest + 5]
        is_bass = low[0].start < start + self.lead and all(note.midi == lowest for note in low)
        if is_bass and (
            slash := _over_foreign_bass(
                {n.midi % 12 for n in notes if n.midi != lowest}, steady, lowest % 12, key
            )
        ):
            return slash
        return _with_tensions(chord, steady, notes)


def _steady(notes: list[Note], start: int, end: int) -> set[int]:
    """The pitch classes that are in all the block chords, if those make up most of the accompaniment."""
    together: defaultdict[tuple[int, int], set[int]] = defaultdict(set)
    for note in notes:
        together[max(note.start, start), min(note.start + note.duration, end)].add(note.midi)
    time: Counter[int] = Counter()
    total = struck = 0
    for (low, high), keys in together.items():
        classes = {key % 12 for key in keys}
        is_fifth = len(classes) == 2 and (min(keys) + 7 in keys or min(keys) + 5 in keys)
        if len(classes) >= 3 or is_fifth:
            time.update(dict.fromkeys(classes, high - low))
            total, struck = total + high - low, struck + (high - low) * len(keys)
    if struck < 0.6 * sum((high - low) * len(keys) for (low, high), keys in together.items()):
        return set()
    return {pitch for pitch, ticks in time.items() if ticks >= _STEADY * total}


def _over_foreign_bass(above: set[int], steady: set[int], bass: int, key: Key) -> Chord | None:
    """A plain triad over a bass with which it makes no seventh chord, as F/G is."""
    for tones, sevenths in ((_MAJOR, (9, 10, 11)), (_MINOR, (8, 9, 10, 11))):
        for root in steady:
            triad = {(root + tone.semitones) % 12 for tone in tones}
            if triad == above - {bass} == steady - {bass} and (bass - root) % 12 not in sevenths:
                spelled = Pitch.nearest(root, key.signature + (1 if tones == _MAJOR else 3))
                return Chord(spelled, tones, Pitch.nearest(bass, spelled.fifths + 1))
    return None


def _with_tensions(chord: Chord, steady: set[int], notes: list[Note]) -> Chord:
    root = chord.root.pitch_class
    heard = {note.midi % 12 for note in notes}
    needed = {(root + tone.semitones) % 12 for tone in chord.tones if tone.degree in (3, 4, 7)}
    is_sixth = Tone(6) in chord.tones
    tensions = _TENSIONS.get(chord.tones[:3] if is_sixth else chord.tones, ())
    added = {tone for tone in tensions if (root + tone.semitones) % 12 in steady}
    if (
        not added
        or not needed <= steady
        or root not in heard
        or (Tone(6) in added and chord.bass != chord.root)
    ):
        return chord
    if Tone(13) in added and added <= {Tone(9), Tone(13)}:
        # The symbol 13 stands for any voicing of it.
        added |= {Tone(9), Tone(11)}
    return chord._replace(tones=stacked({*chord.tones, *added}))
