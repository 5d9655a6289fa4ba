"""Humdrum's spines, and the columns into which they split and join."""

from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import groupby

from ...model import Key
from ...notation.sheet import Staff
from ...storage import limits


@dataclass(eq=False)
class Spine:
    kind: str
    """Without its stars: `kern`."""
    staff: Staff = field(default_factory=Staff)
    """Its own, or that of the nearest **kern spine to its left."""
    verse: int = 0
    key: Key | None = None
    code: str = ""
    """Of its instrument."""


@dataclass
class Column:
    spine: Spine
    end: Fraction = Fraction()
    """Of its last note or rest."""
    is_variant: bool = False


def rearranged(columns: list[Column], tokens: list[str]) -> list[Column]:
    """The columns after a line of interpretations. One that `*+` adds waits for its name."""
    result: list[Column] = []
    exchanged = []
    for token, group in groupby(zip(tokens, columns, strict=True), lambda pair: pair[0]):
        run = [column for _, column in group]
        if token == "*v":
            # Neighbours of two staves often join on one line.
            for _, own in groupby(run, lambda column: column.spine):
                joined = list(own)
                result.append(replace(joined[0], end=max(column.end for column in joined)))
            continue
        for column in run if token != "*-" else ():
            exchanged += [len(result)] * (token == "*x")
            result.append(column)
            if token in ("*^", "*+"):
                result.append(replace(column, spine=column.spine if token == "*^" else Spine("")))
    if len(exchanged) == 2:
        first, second = exchanged
        result[first], result[second] = result[second], result[first]
    limits.require_at_most(len(result), limits.PARTS, "spines")
    return result
