"""One section replaced, with all that followed from the old one."""

from dataclasses import replace

from ..analysis.cadences import with_cycles
from ..analysis.hearing import on_the_grid
from ..analysis.nonchord import with_roles
from ..errors import Log
from ..model import Part, Piece, Section


def with_section(piece: Piece, index: int, new: Section) -> Piece:
    sections = list(piece.sections)
    sections[index] = replace(new, figures=sections[index].figures)
    if index + 1 < len(sections):
        sections[index + 1] = replace(sections[index + 1], carried=False)
    if any(section.automatic for section in piece.sections):
        sections = with_cycles([replace(section, cycle="") for section in sections])
    piece = replace(piece, sections=sections)
    if not any(note.role for part in piece.parts for note in part.notes):
        return piece
    pairs = zip(piece.parts, on_the_grid(piece, Log()).parts, strict=True)
    return replace(
        piece, parts=[with_roles(_cleared(part, new), timed.notes, piece) for part, timed in pairs]
    )


def _cleared(part: Part, section: Section) -> Part:
    notes = [replace(n, role="") if section.start <= n.start < section.end else n for n in part.notes]
    return replace(part, notes=notes)
