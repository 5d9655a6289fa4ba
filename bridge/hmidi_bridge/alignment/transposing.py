"""An analysis in another key, for a transposed copy of its piece."""

import re
from dataclasses import replace

from ..errors import Log, counted
from ..labels.annotations import Context, read_annotation
from ..labels.readings import transposed_reading
from ..labels.symbols import transposed_symbol
from ..model import Note, Piece, Section
from ..model.outline import Outline


def interval_name(semitones: int) -> str:
    """`2 semitones higher`, the shorter way round."""
    size = min(semitones, 12 - semitones)
    return f"{counted(size, 'semitone')} {'higher' if semitones <= 6 else 'lower'}"


def fifths_for(semitones: int, analysis: Piece, target: Piece) -> int:
    """The interval as fifths: spelled as the target's key signature, or else with the fewest accidentals."""
    roots = [section.chord.root.fifths for section in analysis.sections if section.chord]
    centre = sum(roots) / len(roots) - 1 if roots else 0
    wanted = target.signatures[0].sharps if target.signatures else 0
    return min(range(semitones * 7 % 12 - 24, 24, 12), key=lambda fifths: abs(centre + fifths - wanted))


def transposed_section(section: Section, fifths: int) -> Section:
    """Text that is true in the old key alone is left out: a label that names it, accidentals in figures."""
    key = section.key
    names_key = key and section.label and read_annotation(section.label, Context(), key).context.key
    return replace(
        section,
        chord=section.chord and section.chord.transposed(fifths),
        key=key and key.transposed(fifths),
        symbol=transposed_symbol(section.symbol, fifths),
        label="" if names_key else section.label,
        figures="" if re.search("[#b♮n]", section.figures) else section.figures,
        chord_id="",
        runner_up=transposed_reading(section.runner_up, fifths),
    )


def transposed(analysis: Piece, fifths: int) -> Piece:
    """Its notes are right in pitch class only. Trees and the chord table name the old pitches, so they go."""

    def moved(note: Note) -> Note:
        return replace(
            note, midi=note.midi + 7 * fifths % 12, pitch=note.pitch and note.pitch.transposed(fifths)
        )

    return replace(
        analysis,
        sections=[transposed_section(section, fifths) for section in analysis.sections],
        parts=[replace(part, notes=list(map(moved, part.notes))) for part in analysis.parts],
        trees=[],
        chord_table=[],
    )


def in_other_key(analysis: Piece, target: Piece, semitones: int, log: Log) -> tuple[Piece, int]:
    """The analysis for a target that is so much higher, and that interval in fifths."""
    name = target.source or "the target"
    if semitones % 12:
        fifths = fifths_for(semitones % 12, analysis, target)
        message = f"{name} is {interval_name(semitones % 12)}, so the chords and keys are transposed"
        log.warn("transposed", message + ", without the trees" * bool(analysis.trees))
        return transposed(analysis, fifths), fifths
    if semitones:
        log.warn("other-octave", f"{name} has the notes in another octave; the chords are the same")
    return analysis, 0


def in_key_of(analysis: Outline, target: Piece) -> Outline:
    """Numerals before any named key follow the target's key signature, as they would in its own score."""
    sharps = target.signatures[0].sharps if target.signatures else 0
    sections = [
        transposed_section(s, sharps) if s.start < analysis.keyless and s.numeral and not s.symbol else s
        for s in analysis.sections
    ]
    return replace(analysis, sections=sections, keyless=0)
