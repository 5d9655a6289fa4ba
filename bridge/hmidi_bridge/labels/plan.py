"""From sections to the labels that a score should show. Every writer of scores starts here."""

from bisect import bisect_left
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from ..errors import InputError, Log
from ..model.chord import Chord
from ..model.key import Key
from ..model.piece import Piece
from ..model.pitch import Pitch
from ..model.section import Section
from ..options import LabelChoice, Options
from .annotations import CADENCE_MARKS, Context, key_prefix, nameable_key, read_annotation
from .deciding import dialect_of_texts
from .dialect_tables import ENGLISH, Dialect
from .naming import standard_numeral
from .symbols import NO_CHORD, symbol_for


class PlannedLabel(NamedTuple):
    """What to write at the start of a section, at concert pitch. Either text can be empty."""

    section: Section
    symbol: str
    numeral: str
    """With its key where that changes: `G: V7`."""


def shown_symbol(section: Section) -> str:
    """The symbol as it was written, or else the usual one for the chord."""
    if section.symbol or section.chord is None:
        return section.symbol or (NO_CHORD if section.no_chord else "")
    return symbol_for(section.chord)


def plan_labels(
    piece: Piece, choice: LabelChoice, log: Log, *, bracketed_cadences: bool = False
) -> list[PlannedLabel]:
    """One entry for each section, such that reading the labels back gives the same harmony.

    A writer of scores asks for `bracketed_cadences`, `I (PAC)`: on the page the bar of `I|PAC` looks
    like another I. The default is the form that the plugin's protocol 1 promises.
    """
    cadence_form = " ({})" if bracketed_cadences else "|{}"
    own = dialect_of_texts((), (section.label or section.numeral for section in piece.sections))
    own = own._replace(german=False)
    first = Log()
    plan = _plan(piece, choice, first, _Style(cadence_form, own))
    if not _reads_alike(plan, own):
        # A reader would take the mixture of the file's numerals and ours for another dialect.
        sections = [_in_standard_form(section) for section in piece.sections]
        again = _plan(replace(piece, sections=sections), choice, Log(), _Style(cadence_form, ENGLISH))
        plan = [new._replace(section=old.section) for old, new in zip(plan, again, strict=True)]
    for notice in first.notices:
        log.warn_once(notice.id, notice.message, notice.place)
    return plan


class _Style(NamedTuple):
    cadence_form: str
    dialect: Dialect


def _reads_alike(plan: list[PlannedLabel], dialect: Dialect) -> bool:
    found = dialect_of_texts((), (label.numeral for label in plan))._replace(german=False)
    for section, _, text in plan if found != dialect or dialect.jazz else ():
        if text and section.key and section.chord and not section.symbol:
            meant, read = (
                read_annotation(text, Context(section.key), section.key, dialect=way).chord
                for way in (dialect, found)
            )
            if meant != read or (found.jazz and not _same_notes(read, section)):
                return False
    return True


def _in_standard_form(section: Section) -> Section:
    numeral = standard_numeral(section)
    return replace(section, numeral=numeral, label="") if numeral and section.numeral else section


def _plan(piece: Piece, choice: LabelChoice, log: Log, style: _Style) -> list[PlannedLabel]:
    plan: list[PlannedLabel] = []
    context = Context()
    landings = {
        piece.measures[target].start for origin, target in pairwise(piece.order) if target > origin + 1
    }
    for section in piece.sections:
        unlabelled = not (section.symbol or section.numeral or section.label)
        wants_symbol = choice in ("symbols", "both") or (
            choice == "auto" and (unlabelled or bool(section.symbol))
        )
        wants_numeral = choice in ("numerals", "both") or (
            choice == "auto" and (unlabelled or bool(section.numeral or section.label))
        )
        previous = plan[-1].section if plan else None
        follows = section.carried and previous is not None and previous.end == section.start
        if follows and section.start in landings and not section.label:
            # A reader finds this chord where the player comes from.
            plan.append(PlannedLabel(section, "", ""))
            continue
        silent = follows and previous is not None and previous.chord == section.chord
        symbol = shown_symbol(section) if wants_symbol and not silent else ""
        numeral, has_marks = "", section.label or section.cadence in CADENCE_MARKS
        if wants_numeral and (not silent or has_marks or (previous and previous.key != section.key)):
            numeral, context = _numeral_label(piece, section, context, silent, style)
        elif choice == "auto" and not silent and _hides_key(piece, section, context):
            message = f"a chord symbol cannot show the key {section.key}; --labels both writes it"
            log.warn_once("keys-lost", message, piece.place(section.start))
        if choice == "numerals" and not numeral and not silent:
            if section.no_chord:
                numeral = NO_CHORD
            elif section.chord or section.symbol:
                message = f"{shown_symbol(section)!r} has no key or chord for a numeral; it stays a symbol"
                log.warn_once("no-numeral", message, piece.place(section.start))
                symbol = shown_symbol(section)
        plan.append(PlannedLabel(section, symbol, numeral))
    return plan


def _hides_key(piece: Piece, section: Section, context: Context) -> bool:
    """Whether neither an earlier label nor the key signature tells the section's key."""
    signature = piece.signature_at(section.start)
    sharps = signature.sharps if signature else 0
    return (
        section.key is not None and section.key != context.key and (section.key.signature - sharps) % 12 != 0
    )


def _numeral_label(
    piece: Piece, section: Section, context: Context, marks_only: bool, style: _Style
) -> tuple[str, Context]:
    """The label's own text where it still means the same here, else a new one."""
    if section.key is None:
        return section.label or section.numeral, context
    key = nameable_key(section.key)
    signature = piece.signature_at(section.start)
    default = signature.key if signature and signature.mode != "none" else Key(Pitch(0))
    if signature is None or not signature.mode:
        # The reader takes the mode from the labels where the signature leaves it open.
        relative = Key.from_signature(default.signature, "minor")
        default = relative if key == relative and section.label else default
    cadence = style.cadence_form.format(section.cadence) if section.cadence in CADENCE_MARKS else ""
    prefix = "" if context.key == key else f"{key_prefix(key)} "
    if marks_only or section.chord is None:
        fresh = f"{prefix}{'' if marks_only else section.numeral}".strip()
        candidates = [section.label, (fresh + cadence).strip()]
    else:
        figures = [section.numeral] if section.numeral else []
        figures.append(standard_numeral(section))
        # Naming the key also leaves DCML's dialect.
        candidates = [
            section.label,
            *(f"{start}{figure}{cadence}" for start in (prefix, f"{key_prefix(key)} ") for figure in figures),
        ]
    for text in filter(None, candidates):
        reading = read_annotation(text, context, default, dialect=style.dialect)
        own = text == section.label and (marks_only or bool(section.symbol) or reading.chord is None)
        written_with_symbol = bool(section.symbol) and reading.numeral == section.numeral
        if reading.key == key and (own or written_with_symbol or _same_notes(reading.chord, section)):
            return text, reading.context
    text = candidates[-1] if marks_only or section.chord is None else candidates[len(candidates) // 2]
    return text, read_annotation(text, context, default).context


def _same_notes(chord: Chord | None, section: Section) -> bool:
    wanted = section.chord
    if chord is None or wanted is None:
        return chord is wanted
    return (chord.root, set(chord.pitches), chord.bass) == (wanted.root, set(wanted.pitches), wanted.bass)


def silences(piece: Piece) -> list[int]:
    """The ticks where a chord stops with no other after it, and notes go on that it would seem to cover."""
    onsets = sorted(note.start for part in piece.parts if not part.percussion for note in part.notes)
    named = [section for section in piece.sections if shown_symbol(section) or section.numeral]
    following = [*(section.start for section in named[1:]), piece.end]
    return [
        section.end
        for section, start in zip(named, following, strict=False)
        if section.end < start
        and (not onsets or bisect_left(onsets, section.end) < bisect_left(onsets, start))
    ]


def replaced_kinds(piece: Piece, options: Options) -> set[str]:
    """The kinds of a score's own labels that make way."""
    if options.keep:
        return set()
    kinds = {"symbols": {"symbol"}, "numerals": {"numeral"}}.get(
        options.labels, {"symbol", "numeral", "blank"}
    )
    return kinds | ({"figures"} if any(section.figures for section in piece.sections) else set())


def label_staves(piece: Piece, wanted: int | None) -> dict[str, tuple[int, int]]:
    """The part index and staff for each kind of label: symbols at the top, the rest at the bottom."""
    staves = [(index, staff) for index, part in enumerate(piece.parts) for staff in range(1, part.staves + 1)]
    if not staves:
        raise InputError("the score has no staves to put labels on")
    if wanted is not None and not 1 <= wanted <= len(staves):
        raise InputError(f"there is no staff {wanted}; the score has {len(staves)}")
    pitched = [staff for staff in staves if not piece.parts[staff[0]].percussion] or staves
    chosen = pitched if wanted is None else [staves[wanted - 1]]
    return {"symbol": chosen[0], "blank": chosen[0], "numeral": chosen[-1], "figures": chosen[-1]}
