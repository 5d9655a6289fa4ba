"""ABC's tempo fields, restated in quarter notes a minute.

music21 counts a stray space or the older `C=` as a whole note, and cannot export a beat such as 5/8.
"""

import re

from ...errors import Log

_FRACTION = r"(\d{1,4})\s*/\s*([1-9]\d{0,3})"
_UNIT = re.compile(rf"L:\s*{_FRACTION}")
_METER = re.compile(rf"M:\s*{_FRACTION}")
_BEAT = re.compile(rf"{_FRACTION}|[CL](\d{{0,2}})")
# Of a range such as 100-120, the first number counts.
_SPEED = re.compile(r"(?:ca?\.?\s*)?(\d{1,4}(?:\.\d+)?)(?:\s*-\s*\d+)?")
_WORDS = re.compile(r'"[^"]*"')


def _first(field: re.Pattern[str], lines: list[str]) -> float:
    return next((int(found[1]) / int(found[2]) for found in map(field.match, lines) if found), 0)


def _quarters_a_minute(tempo: str, unit: float) -> float:
    """Zero if `tempo` makes no sense."""
    beat, _, count = tempo.rpartition("=")
    speed = _SPEED.fullmatch(count.strip())
    if not speed or _BEAT.sub("", beat).strip():
        return 0
    lengths = [
        int(top) / int(bottom) if top else unit * int(units or 1)
        for top, bottom, units in _BEAT.findall(beat)
    ]
    return float(speed[1]) * (4 * sum(lengths) if lengths else 1)


def with_plain_tempos(lines: list[str], log: Log) -> list[str]:
    # The header may name its unit length after the tempo, or leave it to the meter.
    header = lines[: next((index for index, line in enumerate(lines) if line.startswith("K:")), None)]
    unit = _first(_UNIT, header) or (1 / 16 if 0 < _first(_METER, header) < 0.75 else 1 / 8)
    plain = list(lines)
    for index, line in enumerate(lines):
        unit = _first(_UNIT, [line]) or unit
        if not line.startswith("Q:") or not (tempo := _WORDS.sub("", line[2:]).partition("%")[0].strip()):
            continue
        if speed := _quarters_a_minute(tempo, unit):
            plain[index] = f"Q:{''.join(_WORDS.findall(line)[:1])}1/4={speed:g}"
        else:
            log.warn(
                "unread-line", "this tempo is not understood; write it as Q:1/4=120", f"line {index + 1}"
            )
            plain[index] = "%"
    return plain
