"""A weight applied to every pitch class, each seeing the others by interval, in 17 products and not 144.

That is a circular correlation, so the Fourier transform makes it one product for each frequency, and
Gauss's trick does a complex product with three real ones.
"""

from functools import cache
from typing import NamedTuple

import numpy as np

from .vocabulary import Floats


class Transforms(NamedTuple):
    """The correlation of `x` with `w` is `back @ ((inputs @ x) * (weights @ w))`."""

    inputs: Floats
    weights: Floats
    back: Floats


@cache
def transforms() -> Transforms:
    rows = []
    for frequency in range(7):
        angles = np.arange(12) * frequency * np.pi / 6
        cos, sin = np.cos(angles), np.sin(angles)
        if frequency in (0, 6):
            rows.append((cos, cos, cos / 12))
        else:
            rows += [
                (cos - sin, cos, (cos - sin) / 6),
                (cos, sin - cos, -sin / 6),
                (-sin, cos + sin, -cos / 6),
            ]
    inputs, weights, back = np.array(rows, np.float32).swapaxes(0, 1)
    return Transforms(inputs.copy(), weights.copy(), back.T.copy())
