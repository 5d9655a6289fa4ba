"""Chords and keys as HarmonicMIDI names them, with the declarations that this takes."""

from itertools import accumulate, pairwise

from ...errors import InputError
from ...labels.chord_types import built_in_types, nearest_tones, spelled_tones
from ...labels.symbols import parse_suffix, suffix_for
from ...model import Chord, Key
from ...model.chord import Tones
from ...model.key import MODE_STEPS
from .codec import FIRST_DECLARED_TYPE, ChordSection, ChordType, KeyChange, Scale, ScaleKey

_LAST_ID = 0xFF


def _heights(tones: Tones) -> list[int]:
    """Semitones above the root, which a declaration always starts from."""
    return sorted({0, *(tone.semitones if tone.semitones >= 0 else tone.semitones + 12 for tone in tones)})


class Vocabulary:
    """The chord types and scales of one file."""

    def __init__(self) -> None:
        self.declarations: list[ChordType | Scale] = []
        self.overflowed = False
        self._types = {number: (tones, _heights(tones)) for number, tones in enumerate(built_in_types())}
        self._type_ids = {tones: number for number, tones in enumerate(built_in_types())}
        self._scales: dict[int, tuple[str, tuple[int, ...]]] = {}
        self._scale_ids: dict[tuple[str, tuple[int, ...]], int] = {}

    def declare(self, declaration: ChordType | Scale) -> None:
        self.declarations.append(declaration)
        number, steps, name = declaration
        if isinstance(declaration, ChordType):
            heights = list(accumulate(steps, initial=0))
            named = parse_suffix(name) if name else None
            self._types[number] = (
                named if named and _heights(named) == heights else spelled_tones(heights),
                heights,
            )
            return
        name = " ".join(name.lower().split())
        known = [mode for mode, its in MODE_STEPS.items() if steps in (its, its[:6])]
        if known:
            self._scales[number] = (name if name in known else known[0], ())
        else:
            self._scales[number] = (name if name and name not in MODE_STEPS else f"scale {number}", steps)

    def chord(self, message: ChordSection) -> Chord | None:
        if message.root is None:
            return None
        if message.type not in self._types:
            raise InputError(f"chord type {message.type} is used but not declared")
        tones, heights = self._types[message.type]
        if (message.inversion or 0) >= len(heights):
            raise InputError(f"a chord of {len(heights)} tones has no inversion {message.inversion}")
        height = heights[message.inversion or 0]
        bass = next((t.above(message.root) for t in tones if (t.semitones - height) % 12 == 0), message.root)
        return Chord(message.root, tones, bass)

    def key(self, message: KeyChange | ScaleKey) -> Key | None:
        if isinstance(message, KeyChange):
            mode = "minor" if message.minor else "major"
            return None if message.sharps is None else Key.from_signature(message.sharps, mode)
        if message.tonic is None:
            return None
        if message.scale not in self._scales:
            raise InputError(f"scale {message.scale} is used but not declared")
        return Key(message.tonic, *self._scales[message.scale])

    def chord_message(self, chord: Chord | None) -> ChordSection:
        """The nearest that the event can say; declares the type if it is new."""
        if chord is None:
            return ChordSection()
        if chord.tones not in self._type_ids:
            number = FIRST_DECLARED_TYPE + len(self._types) - len(built_in_types())
            if number > _LAST_ID:
                number, self.overflowed = nearest_tones(chord.tones, built_in_types()), True
            else:
                steps = tuple(high - low for low, high in pairwise(_heights(chord.tones)))
                self.declare(ChordType(number, steps, suffix_for(chord.tones)))
            self._type_ids[chord.tones] = number
        number = self._type_ids[chord.tones]
        sounds = [(chord.root.pitch_class + height) % 12 for height in self._types[number][1]]
        bass = chord.bass.pitch_class
        return ChordSection(chord.root.simplified(), number, sounds.index(bass) if bass in sounds else None)

    def key_message(self, key: Key | None) -> KeyChange | ScaleKey:
        if key is None:
            return KeyChange()
        key = key._replace(tonic=key.tonic.simplified())
        if key.mode in ("major", "minor") and abs(key.signature) <= 7:
            return KeyChange(key.signature, key.mode == "minor")
        scale = (key.mode, key.steps)
        if scale not in self._scale_ids:
            if len(self._scale_ids) > _LAST_ID:
                self.overflowed = True
                return KeyChange()
            self._scale_ids[scale] = len(self._scale_ids)
            self.declare(Scale(self._scale_ids[scale], key.steps, key.mode))
        return ScaleKey(key.tonic, self._scale_ids[scale])
