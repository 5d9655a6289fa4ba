"""The key that counts until a label names one: the signature's, as the labels and notes correct it."""

from collections import Counter
from collections.abc import Sequence

from ..errors import Log
from ..model.chord import Chord, Tone
from ..model.key import Key
from .annotations import Context, read_annotation
from .dialect_tables import Dialect
from .hearing import Hearing
from .raw import C_MAJOR, RawLabel
from .symbols import parse_symbol

# A chord of the key covers about three sevenths of any music by chance.
_POOR_FIT, _GOOD_FIT = 0.45, 0.8
_ENOUGH, _PLENTY = 3, 64


class HomeKeys:
    def __init__(self, labels: Sequence[RawLabel], dialect: Dialect, hearing: Hearing, log: Log) -> None:
        self.labels, self.dialect, self.hearing, self.log = labels, dialect, hearing, log
        self.piece = hearing.piece
        self._keys: dict[tuple[int, str], Key] = {}

    def at(self, tick: int) -> Key | None:
        signature = self.piece.signature_at(tick)
        if signature is None or signature.mode == "none":
            return None
        return signature.key if signature.tonic else self._under(signature.sharps, signature.mode)

    def for_numeral(self, tick: int) -> Key:
        return self.at(tick) or self._under(0, "")

    def _under(self, sharps: int, mode: str) -> Key:
        if (sharps, mode) not in self._keys:
            self._keys[sharps, mode] = self._decided(sharps, mode)
        return self._keys[sharps, mode]

    def _has_signature(self, label: RawLabel, sharps: int) -> bool:
        signature = self.piece.signature_at(label.tick)
        return (signature.sharps if signature else 0) == sharps

    def _decided(self, sharps: int, mode: str) -> Key:
        numerals = self._keyless_numerals(sharps)
        tonics = [c for label in numerals if (c := self._chord(label, C_MAJOR)) and c.root == C_MAJOR.tonic]
        minor = sum(Tone(3, -1) in chord.tones for chord in tonics)
        shown = "" if not tonics else "minor" if 2 * minor > len(tonics) else "major"
        key = Key.from_signature(sharps, mode or shown or self._mode_of_symbols(sharps))
        if not numerals or key.mode not in ("major", "minor"):
            return key
        relative = Key.from_signature(sharps, "major" if key.is_minor else "minor")
        fit, place = self._fit(numerals, key), self.piece.place(numerals[0].tick)
        advice = "a key before the first numeral, as in 'a: i', settles it"
        if relative.mode == shown or (not mode and len(numerals) >= _ENOUGH):
            pairs = ((n.tick, self._chord(n, key), self._chord(n, relative)) for n in numerals)
            heard = self.hearing.prefers_second(pairs)
            if heard and (
                relative.mode == shown or (fit or 0) < _GOOD_FIT <= (self._fit(numerals, relative) or 0)
            ):
                return relative
            # Many programs call every signature major, and none calls it minor unasked.
            if heard is None and relative.mode == shown:
                key = relative if shown == "minor" else key
                message = f"the signature says {mode} and the numerals {shown}; they are read in {key}, and"
                self.log.warn("guessed-key", f"{message} {advice}", place)
                return key
        if fit is None or fit >= _POOR_FIT or len(numerals) < _ENOUGH:
            return key
        others = (Key.from_signature(sharps + step, shown or key.mode) for step in range(-5, 7))
        best = max((relative, *others), key=lambda other: self._fit(numerals, other) or 0)
        if (self._fit(numerals, best) or 0) < _GOOD_FIT:
            return key
        message = f"the numerals fit the notes in {best} and not in {key}, so they are read in {best}"
        self.log.warn("guessed-key", f"{message}; {advice}", place)
        return best

    def _keyless_numerals(self, sharps: int) -> list[RawLabel]:
        found: list[RawLabel] = []
        for label in self.labels:
            if label.kind != "numeral" or (label.key and label.key_scope != "onward"):
                continue
            if (
                label.key
                or len(found) == _PLENTY
                or read_annotation(label.text, Context(), C_MAJOR).context.key
            ):
                break
            if self._has_signature(label, sharps):
                found.append(label)
        return found

    def _chord(self, label: RawLabel, key: Key) -> Chord | None:
        if label.realise:
            return label.realised(label.realise, key)
        return read_annotation(label.text, Context(), key, dialect=self.dialect).chord

    def _fit(self, numerals: list[RawLabel], key: Key) -> float | None:
        chords = ((label.tick, self._chord(label, key)) for label in numerals)
        shares = [self.hearing.share(chord.pitches, tick) for tick, chord in chords if chord]
        heard = [share for share in shares if share is not None]
        return sum(heard) / len(heard) if heard else None

    def _mode_of_symbols(self, sharps: int) -> str:
        """Major, unless the symbols dwell on the relative minor."""
        votes: Counter[str] = Counter()
        tonics = {Key.from_signature(sharps, mode).tonic: mode for mode in ("major", "minor")}
        last = ""
        for label in self.labels:
            if label.kind != "symbol" or not self._has_signature(label, sharps):
                continue
            if chord := label.chord or parse_symbol(label.text, label.dialect_in(self.dialect)):
                last = tonics.get(chord.root.transposed(label.transposition), "")
                last = last if (last == "minor") == (Tone(3, -1) in chord.tones) else ""
                votes[last] += 1 if votes else 3
        votes[last] += 3
        return "minor" if votes["minor"] > votes["major"] else "major"
