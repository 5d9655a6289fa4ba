"""The analyser's steps, from a piece's notes to its sections."""

from dataclasses import replace

from ..errors import Log
from ..labels.spelling import spelled_parts
from ..model import Piece
from ..version import __version__
from . import models, network
from .arrivals import arrivals
from .cadence_rules import with_cadences_by_rule
from .cadences import with_cadences, with_cycles
from .chords import with_numerals
from .frames import sounding_notes
from .given import given_sections, merged
from .hearing import Hearing, is_performance, on_the_grid
from .listening import listen
from .nonchord import report_misspellings, with_roles
from .sections import found_sections
from .styles import require_style

ANALYST = f"hmidi-bridge {__version__} (automatic)"


def analyze(
    piece: Piece, log: Log, *, replace_labels: bool = False, model: str | None = None, style: str = "auto"
) -> Piece:
    """A new piece with sections everywhere that notes sound, and with note roles and spellings."""
    return analyze_with_style(piece, log, replace_labels=replace_labels, model=model, style=style)[0]


def analyze_with_style(
    piece: Piece,
    log: Log,
    *,
    replace_labels: bool = False,
    model: str | None = None,
    style: str = "auto",
    keep_barlines: bool = False,
) -> tuple[Piece, str]:
    """Also the style that was used, which is empty if there was nothing to analyse."""
    trained = models.load(model or network.SHIPPED)
    require_style(style, trained)
    if replace_labels or any(section.automatic for section in piece.sections):
        parts = [
            replace(p, notes=[replace(n, role="") if n.role else n for n in p.notes]) for p in piece.parts
        ]
        piece = replace(piece, parts=parts)
    hearing = Hearing(piece, log, keep_barlines)
    piece = hearing.piece
    gridded = on_the_grid(piece, log)
    notes = [note for note in sounding_notes(gridded) if note.start < piece.end]
    given = [] if replace_labels else given_sections(piece)
    if not notes and not any(section.chord for section in given):
        log.warn("nothing-to-analyze", "there are no pitched notes and no chords")
        return piece, ""
    gridded = replace(gridded, sections=given)
    heard = listen(gridded, notes, trained, style, log)
    sections, fresh = merged(given, list(found_sections(gridded, notes, heard, trained)), piece.sections)
    result = replace(gridded, sections=with_numerals(sections, fresh, heard.style))
    if trained.knows_cadences:
        sections = with_cadences(
            result, notes, arrivals(heard.scores.cadences, heard.edges, piece.resolution)
        )
    else:
        sections = with_cadences_by_rule(result, notes)
    result = replace(piece, sections=with_cycles(sections))
    if any(section.automatic for section in sections):
        credited = "" if replace_labels else piece.analyst
        others = [name for name in credited.split("; ") if name and "(automatic)" not in name]
        result.analyst = "; ".join([*others, f"{ANALYST}, {heard.style} style"])
    if not is_performance(piece):
        report_misspellings(result, log)
    pairs = zip(spelled_parts(result), gridded.parts, strict=True)
    result.parts = [with_roles(part, timed.notes, result) for part, timed in pairs]
    return hearing.restored(result), heard.style
