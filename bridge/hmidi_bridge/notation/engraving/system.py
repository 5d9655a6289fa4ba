"""How the staves stand together: their size on the page, their brackets and their short names."""

import re
from itertools import groupby

from ...model import Part, Piece

_FAMILIES = ((*range(40, 46), *range(48, 52)), range(52, 55), range(56, 64), range(64, 80))
"""General MIDI's strings, voices, brass and woodwind."""
_SHORT_NAMES = {
    "violin": "Vln.", "viola": "Vla.", "violoncello": "Vc.", "cello": "Vc.", "contrabass": "Cb.",
    "flute": "Fl.", "oboe": "Ob.", "clarinet": "Cl.", "bassoon": "Bsn.", "contrabassoon": "Cbsn.",
    "horn": "Hn.", "trumpet": "Tpt.", "trombone": "Tbn.", "piano": "Pno.", "guitar": "Gtr.",
    "piccolo": "Picc.", "timpani": "Timp.", "saxophone": "Sax.", "double": "D.", "english": "Eng.",
    "soprano": "S.", "alto": "A.", "tenor": "T.", "bass": "B.",
}  # fmt: skip
_USUAL_STAFF, _ROOM = 7.0, 250
"""Millimetres: a staff's height, and that of a system on a page of A4."""


def staff_height(piece: Piece) -> float:
    """In millimetres, such that a system fits its page. A staff and the gap below it take almost three."""
    return round(min(_USUAL_STAFF, _ROOM / (3 * sum(part.staves for part in piece.parts))), 2)


def brackets(piece: Piece) -> list[range]:
    """The indexes of the parts of each family that stands together."""

    def family(index: int) -> object:
        part = piece.parts[index]
        is_plain = part.staves == 1 and not part.percussion
        return next((found for found in _FAMILIES if is_plain and part.program in found), None)

    runs = (list(run) for found, run in groupby(range(len(piece.parts)), family) if found)
    return [range(run[0], run[-1] + 1) for run in runs if len(run) > 1]


def short_name(part: Part, piece: Piece) -> str:
    """For the systems after the first. Two parts need none."""
    return abbreviated(part.name) if len(piece.parts) > 2 else ""


def abbreviated(name: str) -> str:
    words = re.sub(r"\(.*?\)| in \S+", "", name).split()[:3]
    return " ".join(
        _SHORT_NAMES.get(word.lower(), word if len(word) <= 5 else f"{word[:4]}.") for word in words
    )
