"""ABC's tempo field, in its forms old and new."""

import re

_BEAT = re.compile(r"([0-9]{1,4})\s*/\s*([1-9][0-9]{0,3})|[CL]([0-9]{0,2})")
# Of a range such as 100-120, the first number counts.
_SPEED = re.compile(r"(?:ca?\.?\s*)?([0-9]{1,4}(?:\.[0-9]+)?)(?:\s*-\s*[0-9]+)?")


def quarters_a_minute(tempo: str, unit: float) -> float:
    """Zero if `tempo` makes no sense. `unit` is the unit note length, in quarters."""
    beat, _, count = tempo.rpartition("=")
    speed = _SPEED.fullmatch(count.strip())
    if not speed or _BEAT.sub("", beat).strip():
        return 0
    lengths = [
        4 * int(top) / int(bottom) if top else unit * int(units or 1)
        for top, bottom, units in _BEAT.findall(beat)
    ]
    return float(speed[1]) * (sum(lengths) if lengths else 1)
