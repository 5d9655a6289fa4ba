"""One hand plays one rhythm: no triplets against plain notes within a beat."""

from itertools import groupby

from .hands import Chord
from .tones import Tones
from .worth import Outline


def without_cross_rhythms(chords: list[Chord], tones: Tones, outline: Outline) -> list[Chord]:
    """The kind that has the melody stays, or else the bass, or else the more notes."""
    quarter, offsets = tones.piece.resolution, tones.offset.tolist()
    if not (tones.offset * 16 % quarter).any():
        return chords
    bars, beats = tones.bar.tolist(), tones.beat.tolist()

    def weight(chord: Chord) -> float:
        lead, bass = outline.melody[chord.frame], outline.bass[chord.frame]
        has_melody, has_bass = (
            tones.frame[tone] == chord.frame and (key - tones.key[tone]) % 12 == 0
            for tone, key in ((lead, chord.keys[-1]), (bass, chord.keys[0]))
        )
        return float(1 + 3 * has_bass + 20 * has_melody * outline.sureness[chord.frame])

    result: list[Chord] = []
    for _, found in groupby(
        chords, lambda c: (bars[c.frame], offsets[c.frame] // min(beats[c.frame], quarter))
    ):
        own = list(found)
        odd = [chord for chord in own if offsets[chord.frame] * 16 % quarter]
        # Sextuplets share the middle of the beat with plain notes.
        is_fine = any(offsets[chord.frame] * 3 % quarter for chord in odd)
        plain = (
            [c for c in own if c not in odd and offsets[c.frame] * (2 if is_fine else 1) % quarter]
            if odd
            else []
        )
        dropped = min(odd, plain, key=lambda kind: sum(map(weight, kind))) if plain else []
        result += (chord for chord in own if chord not in dropped)
    return result
