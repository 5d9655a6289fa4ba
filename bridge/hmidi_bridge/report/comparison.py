"""Two analyses of a piece side by side. Figures are shares of the reference's labelled time, by sound."""

from bisect import bisect_right
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from math import lcm
from typing import NamedTuple
from unicodedata import normalize

from ..alignment import transfer
from ..errors import InputError, Log
from ..labels.naming import standard_numeral
from ..labels.plan import shown_symbol
from ..model import Piece, Section
from ..model.timeline import rescaled, unfolded

FIGURES = ("key", "root", "chord", "bass", "symbol", "full")
"""`symbol` is chord and bass at once, and `full` the key too."""
CONFIDENCE_BANDS = 5
_ABSENT = Section(0, 0)


class Difference(NamedTuple):
    measure: str
    beat: float
    quarters: float
    reference: str
    other: str
    differs: str


@dataclass
class Agreement:
    """Sums that can be added up over pieces."""

    quarters: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By figure, and `scored` or `agreed`."""
    cadences: Counter[tuple[str, str]] = field(default_factory=Counter)
    """By kind or `any`, and `reference`, `other` or `both`."""
    confidence: Counter[tuple[int, str]] = field(default_factory=Counter)
    """Quarters by band of the other's confidence, and `scored`, `stated` or `agreed`."""

    def add(self, other: "Agreement") -> None:
        self.quarters.update(other.quarters)
        self.cadences.update(other.cadences)
        self.confidence.update(other.confidence)

    def percent(self, figure: str) -> float | None:
        scored = self.quarters[figure, "scored"]
        return 100 * self.quarters[figure, "agreed"] / scored if scored else None

    def cadence_f1(self, kind: str) -> float | None:
        count = self.cadences[kind, "reference"] + self.cadences[kind, "other"]
        return 200 * self.cadences[kind, "both"] / count if count else None


class Comparison(NamedTuple):
    agreement: Agreement
    differences: list[Difference]


def _is_timed(piece: Piece) -> bool:
    return getattr(piece, "unit", "") in ("onsets", "seconds")


def _repeats(piece: Piece) -> bool:
    return len({measure.mc for measure in piece.measures}) < len(piece.measures)


def lined_up(reference: Piece, other: Piece, log: Log, offset: int | None = None) -> tuple[Piece, Piece]:
    """Both on one time line: that of the one with notes, or else measure for measure."""
    has_notes = [any(part.notes for part in piece.parts) for piece in (reference, other)]
    units = {getattr(piece, "unit", "") for piece in (reference, other)}
    # The table of a MIDI file has measures too, but they are as played, like the other's onsets.
    is_played = "onsets" in units and "seconds" not in units and not any(has_notes)
    if (units == {"seconds"} or is_played) and offset is None:
        resolution = lcm(reference.resolution, other.resolution)
        reference, other = unfolded(reference), unfolded(other)
        return rescaled(reference, resolution), rescaled(other, resolution)
    if not any(has_notes) and offset is None:
        offset = 0
    # A passage counts once, also where the reference plays it out twice.
    is_shorter = all(has_notes) and _repeats(reference) and not _repeats(other)
    if is_shorter or (has_notes[1] and not has_notes[0]) or (_is_timed(reference) and not _is_timed(other)):
        with log.about(reference.source):
            moved = transfer(reference, other, log, offset and -offset)
        return moved, rescaled(other, moved.resolution)
    with log.about(other.source):
        moved = transfer(other, reference, log, offset)
    return rescaled(reference, moved.resolution), moved


def _facets(section: Section) -> dict[str, object]:
    """Chords count with their first four tones, and so as far as their seventh."""
    chord, key = section.chord, section.key
    facets: dict[str, object] = {"key": (key.tonic.pitch_class, key.is_minor)} if key else {}
    if chord:
        tones = frozenset(pitch.pitch_class for pitch in chord.pitches[:4])
        return facets | {"root": chord.root.pitch_class, "chord": tones, "bass": chord.bass.pitch_class}
    return facets | dict.fromkeys(("root", "chord", "bass") * section.no_chord, "none")


def _differing(agreed: dict[str, bool], ours: Section, theirs: Section) -> Iterator[str]:
    """A ninth or a thirteenth is in no figure, but it is a difference."""
    yield from (name for name, agrees in agreed.items() if not agrees)
    if (
        agreed.get("chord")
        and len({s.chord and frozenset(s.chord.pitch_classes) for s in (ours, theirs)}) > 1
    ):
        yield "extensions"


def _pairs(reference: Piece, other: Piece, holds: bool) -> Iterator[tuple[int, int, Section, Section]]:
    """Stretches with one section of each. If the other's labels `hold`, each lasts until its next."""
    starts = [section.start for section in other.sections]
    for section in reference.sections:
        tick = section.start
        while tick < section.end:
            index = bisect_right(starts, tick)
            end, found = min([section.end, *starts[index : index + 1]]), _ABSENT
            if index and (holds or tick < other.sections[index - 1].end):
                found = other.sections[index - 1]
                end = end if holds else min(end, found.end)
            yield tick, end, section, found
            tick = end


def _label(section: Section) -> str:
    numeral = section.numeral or standard_numeral(section)
    in_key = f"{section.key}: {numeral}".strip() if section.key else numeral
    symbol = shown_symbol(section)
    return f"{in_key} ({symbol})" if in_key and symbol else in_key or symbol or "nothing"


def _cadence(section: Section) -> str:
    """Its kind, however it is typed, and without a subtype such as DCML's in HC.SIM."""
    return normalize("NFKC", section.cadence).partition(".")[0].upper()


def _cadence_pairs(reference: Piece, other: Piece, kind: str) -> list[tuple[Section, Section]]:
    """Each cadence with one in the same measure and within a quarter of it, or with an empty section."""
    wanted, left = (
        [s for s in piece.sections if s.cadence and kind in ("any", _cadence(s))]
        for piece in (reference, other)
    )
    pairs, passed = [], 0
    for section in wanted:
        measure = reference.measure_at(section.start)
        while passed < len(left) and left[passed].start < max(
            measure.start, section.start - other.resolution
        ):
            pairs.append((_ABSENT, left[passed]))
            passed += 1
        is_near = passed < len(left) and left[passed].start < min(
            measure.end, section.start + other.resolution + 1
        )
        pairs.append((section, left[passed] if is_near else _ABSENT))
        passed += is_near
    return pairs + [(_ABSENT, section) for section in left[passed:]]


def compare(reference: Piece, other: Piece | None, log: Log, offset: int | None = None) -> Comparison:
    """With no `other`, nothing agrees. Cadences count only if the reference marks some."""
    for piece in filter(None, (reference, other)):
        if not any(section.chord or section.numeral or section.symbol for section in piece.sections):
            raise InputError('there are no labels to compare; "analyze" finds them', file=piece.source)
    holds = not _is_timed(reference)
    if other:
        reference, other = lined_up(reference, other, log, offset)
    other = other or replace(reference, sections=[])
    agreement = Agreement()
    places: list[tuple[int, int, str, str, str]] = []
    for start, end, ours, theirs in _pairs(reference, other, holds):
        wanted, found, quarters = _facets(ours), _facets(theirs), (end - start) / reference.resolution
        agreed = {name: value == found.get(name) for name, value in wanted.items()}
        differs = ", ".join(_differing(agreed, ours, theirs))
        if "chord" in agreed:
            agreed |= {"symbol": agreed["chord"] and agreed["bass"]}
            agreed |= {"full": agreed["symbol"] and agreed.get("key", True)}
            if theirs.confidence is not None:
                band = min(int(round(theirs.confidence * CONFIDENCE_BANDS, 6)), CONFIDENCE_BANDS - 1)
                for name, share in (("scored", 1), ("stated", theirs.confidence), ("agreed", agreed["full"])):
                    agreement.confidence.update({(band, name): quarters * share})
        for name, agrees in agreed.items():
            agreement.quarters.update({(name, "scored"): quarters, (name, "agreed"): quarters * agrees})
        if differs:
            texts = (_label(ours), _label(theirs), differs)
            goes_on = places and places[-1][1:] == (start, *texts)
            places.append((places.pop()[0] if goes_on else start, end, *texts))
    if any(section.cadence for section in reference.sections):
        kinds = {_cadence(s) for piece in (reference, other) for s in piece.sections} - {""}
        for kind in ("any", *kinds):
            for ours, theirs in _cadence_pairs(reference, other, kind):
                names = [_cadence(section) for section in (ours, theirs)]
                counts = (bool(names[0]), bool(names[1]), all(names))
                for side, count in zip(("reference", "other", "both"), counts, strict=True):
                    agreement.cadences[kind, side] += count
                if kind == "any" and names[0] != names[1]:
                    tick = (ours if names[0] else theirs).start
                    places.append((tick, tick, names[0] or "nothing", names[1] or "nothing", "cadence"))
    return Comparison(agreement, [_placed(reference, *place) for place in sorted(places)])


def _placed(piece: Piece, start: int, end: int, reference: str, other: str, differs: str) -> Difference:
    beat, quarters = round(float(piece.beat(start)), 2), round((end - start) / piece.resolution, 3)
    return Difference(piece.measure_at(start).number, beat, quarters, reference, other, differs)
