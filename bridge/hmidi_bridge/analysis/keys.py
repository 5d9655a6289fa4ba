"""Spelling for keys that are known only by sound: F sharp or G flat."""

from collections.abc import Sequence

import numpy as np

from ..model import Key, Piece
from .frames import Notes

_CHOICES = (-12, 0, 12)
_DISTANCE_COST = 0.6


def spelled_keys(regions: Sequence[tuple[int, int, int]], notes: Notes, piece: Piece) -> list[Key]:
    """`regions` are start, end and key number. The written notes decide; without them, few accidentals and
    short steps from key to key do."""
    order = np.argsort(notes.start, kind="stable")
    starts, fifths = notes.start[order], notes.fifths[order]
    steps: list[list[tuple[float, int, Key]]] = []
    for start, end, number in regions:
        minor = bool(number % 2)
        sharps = (7 * (number // 2) - 3 * minor + 6) % 12 - 6
        written = fifths[np.searchsorted(starts, start) : np.searchsorted(starts, end)]
        written = written[~np.isnan(written)]
        signature = piece.signature_at(start)
        quarters = (end - start) / piece.resolution
        options = []
        for signs in (sharps + shift for shift in _CHOICES if abs(sharps + shift) <= 11):
            cost = float((abs(written - signs - 2 - minor) > 6).sum())
            if signature and signature.sharps:
                cost += 0.1 * quarters * abs(signs - signature.sharps)
            else:
                # Of two keys with six signs, composers lean to the flat one.
                cost += 0.05 * quarters * max(abs(signs + 0.2 + 0.2 * minor) - 4, 0)
            key = Key.from_signature(signs, "minor" if minor else "major")
            earlier = [
                (total + _DISTANCE_COST * abs(key.tonic.fifths - before.tonic.fifths), index)
                for index, (total, _, before) in enumerate(steps[-1] if steps else ())
            ]
            total, index = min(earlier, default=(0, 0))
            options.append((total + cost, index, key))
        steps.append(options)
    keys = []
    chosen = min(range(len(steps[-1])), key=lambda index: steps[-1][index][0]) if steps else 0
    for options in reversed(steps):
        _, chosen, key = options[chosen]
        keys.append(key)
    return keys[::-1]
