"""What the text of a cell is: a time, a label, or several labels."""

import re
from fractions import Fraction

from ...labels.annotations import CADENCE_MARKS, Context, read_annotation
from ...labels.dialects import could_be_symbol
from ...labels.numerals import parse_nashville
from ...labels.symbols import is_no_chord
from ...model import Key, Pitch
from ...storage.patterns import deferred
from ...storage.signs import plain_signs

SIMILES = ("%", "𝄎", "./.", "•/•", "·/·", "÷", "x/x")
DITTOS = ('"', "''", "〃", "”", "“", "„", "ditto", "same", "idem", "simile", "sim.")
HOLDS = ("/", "-", "--", ".", "_", "...", "…")
"""The chord before goes on."""
_C_MAJOR = Key(Pitch(0))
_TIME = deferred(
    r"(?:(?:([0-9]{1,2}):)?([0-9]{1,3}):(?=[0-5][0-9]))?(-?[0-9]*[.,]?[0-9]+(?:e[-+]?[0-9]{1,2})?)"
)
_CADENCE = rf"[(\[]?(?:{'|'.join(CADENCE_MARKS)})[)\]]?"


def seconds(text: str) -> float | None:
    """`62.5`, `62,5`, `6.25e1`, `1:02.5` or `62.5 s`."""
    match = _TIME.fullmatch(plain_signs(text[:40]).lower().rstrip(" s:."))
    if not match:
        return None
    return 3600 * int(match[1] or 0) + 60 * int(match[2] or 0) + float(match[3].replace(",", "."))


def is_numeral(text: str) -> bool:
    return read_annotation(text, Context(), _C_MAJOR, nashville=False).chord is not None


def is_degree(text: str) -> bool:
    """A numeral or a Nashville number."""
    return is_numeral(text) or bool(parse_nashville(text, _C_MAJOR))


def is_label(text: str) -> bool:
    """Whether it starts as harmony does, in any dialect. A bare number does not."""
    first = text[:100].split()[0] if text[:100].strip() else ""
    return bool(first) and (
        first in ("N", "X", *SIMILES)
        or is_no_chord(text[:100])
        or could_be_symbol(first.rstrip(",:"))
        or is_numeral(first)
    )


def spread(text: str) -> list[tuple[Fraction, str]]:
    """The labels of a cell, each with its share of the cell's time before it: `C G`, `C / / G`, `ii-V`."""
    plain = re.sub(r"[,;] | \| |[,;](?=[A-HIViv])", " ", plain_signs(text))
    if " " not in plain and not could_be_symbol(plain):
        plain = re.sub(r"(?<=[^-/])-(?=[#b]?[IViv]|[A-HLMRS])", " ", plain)
    # A key belongs to the numeral after it and, in a pivot, to the one before. A cadence ends a label.
    words = re.findall(rf"(?:(?:\S+ )?\S+: )?\S+(?: {_CADENCE})?", plain) if " " in plain else []
    if len(words) % 2 and set(words[1::2]) == {"-"} and "-" not in words[::2]:
        words = words[::2]
    labels = [word for word in words if word not in (*HOLDS, *SIMILES)]
    is_several = len(labels) > 1 and (
        all(map(is_numeral, labels))
        or all(parse_nashville(label, _C_MAJOR) for label in labels)
        or (not could_be_symbol(text) and all(could_be_symbol(w) or is_no_chord(w) for w in labels))
    )
    if not is_several and not len(labels) == 1 < len(words):
        return [(Fraction(), text)]
    return [(Fraction(index, len(words)), word) for index, word in enumerate(words) if word in labels]
