"""How long written notes and measures are."""

from fractions import Fraction
from functools import lru_cache

from ..model import Meter


def dot_factor(dots: int) -> Fraction:
    return 2 - Fraction(1, 1 << min(dots, 8))


@lru_cache(maxsize=256)
def measure_length(filled: int, meter: Meter, resolution: int) -> int:
    """A measure is as long as its content, unless it is empty or off only by a tuplet's rounding."""
    nominal = max(round(meter.quarters * resolution), 1)
    return nominal if not filled or abs(filled - nominal) * 50 < resolution else filled


def summed_meter(meters: list[Meter]) -> Meter | None:
    """3/8+2/4 as 7/8."""
    finest = max((unit for _, unit in meters), default=0)
    return Meter(sum(count * finest // unit for count, unit in meters), finest) if meters else None
