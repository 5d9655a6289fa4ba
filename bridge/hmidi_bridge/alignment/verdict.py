"""Whether a way of lining up is believed, and what the user is told about it."""

from dataclasses import replace

from ..errors import Log, MismatchError, counted
from ..model import Chord, Piece
from ..model.outline import Outline
from .belongings import Places
from .by_chords import Placement, Search, shift_name
from .fit import Fit
from .transposing import interval_name

_BLOCK_CHORDS, _TWIN_LIFT, _GOOD_LIFT, _POOR_LIFT, _NO_LIFT = 0.85, 0.7, 0.5, 0.3, 0.17
_CONVINCING, _DOUBTFUL, _DAMNING, _BAD_PASSAGE = 4.0, -4.0, -14.0, -18.0
"""In the units of Fit.evidence."""
_ENOUGH_MEASURES, _ENOUGH_NOTES = 16, 18
_HOW_TO_FORCE = "--offset 0 lines them up by measure all the same, and --offset N puts it N measures later"


class Verdict:
    def __init__(self, analysis: Piece, target: Piece, log: Log) -> None:
        self.analysis, self.target, self.log = analysis, target, log
        self.name = target.source or "the target"

    def _refusal(self, reason: str) -> MismatchError:
        if isinstance(self.analysis, Outline) and self.analysis.unit == "seconds":
            reason += " (or its seconds are those of a recording at another tempo)"
        return MismatchError(f"this is a different piece from {self.name}: {reason}; {_HOW_TO_FORCE}")

    def on_chords(self, placement: Placement) -> None:
        """One of the two has no notes."""
        analysis, target, fit = self.analysis, self.target, placement.fit
        if analysis.parts and analysis.addressing == target.addressing == "written" and not _convinces(fit):
            # Two scores, one of them a chart: only their measures can tell.
            counts = [max(measure.mc for measure in piece.measures) for piece in (analysis, target)]
            if counts[0] != counts[1]:
                raise self._refusal(f"it has {counts[0]} measures, and that has {counts[1]}")
        if fit.lift < _NO_LIFT and fit.evidence < _DAMNING:
            raise self._refusal(f"only {fit.share:.0%} of the notes belong to its chords, as by chance")
        self._report(placement)

    def on_other_notes(self, placement: Placement, agreement: float) -> None:
        """Both have notes, and they differ: only a tune and its accompaniment pass."""
        reached = sum(section.end - section.start for section in placement.sections)
        covers = reached >= 0.5 * min(self.target.end, sum(s.end - s.start for s in self.analysis.sections))
        is_twin = placement.same_ends and placement.fit.lift >= _TWIN_LIFT and placement.fit.evidence > 1
        if not (is_twin or (_convinces(placement.fit) and covers)):
            raise self._refusal(f"at best {agreement:.0%} of their notes agree")
        message = f"{self.name} has other notes, but the chords fit them, so the two are lined up by measure"
        self.log.warn("notes-differ", message)
        self._report(placement)

    def prefers_chords(self, by_chords: Placement, by_notes: Fit) -> bool:
        """A few notes can be found by chance among many; then the chords know better."""
        return _convinces(by_chords.fit) and by_chords.fit.evidence > by_notes.evidence + _CONVINCING

    def on_forced(self, placement: Placement, search: Search) -> None:
        fit = placement.fit
        other = search.in_best_key(placement) if fit.lift < _GOOD_LIFT else placement
        if _convinces(other.fit) and other.fit.evidence > fit.evidence + 2 * _CONVINCING:
            message = f"the chords are left as they are, but {self.name} seems to be transposed"
            self.log.warn("poor-fit", f"{message}, {interval_name(other.semitones)}")
        else:
            self._report(placement)

    def _report(self, placement: Placement) -> None:
        target, fit, log = self.target, placement.fit, self.log
        if shift := shift_name(placement):
            message = (
                f"the chords fit {self.name} {shift}, as with a count-in or a pickup that is numbered "
                "otherwise, so they are shifted; --offset 0 leaves them where they are"
            )
            log.warn("measures-shifted", message, target.place(placement.sections[0].start))
        if placement.doubt and placement.analysis.addressing == "played":
            log.warn("rounded-time", placement.doubt)
        elif placement.doubt:
            log.warn("guessed-beats", placement.doubt)
        if placement.rival is not None:
            message = "the chords stay at the measures that they name, but may be numbered otherwise"
            log.warn("poor-fit", f"{message}: --offset {placement.rival} may fit the notes better")
        elif (fit.lift < _POOR_LIFT and fit.evidence < _DOUBTFUL) or (
            fit.lift < _NO_LIFT and fit.weight >= _ENOUGH_NOTES
        ):
            message = f"only {fit.share:.0%} of the notes belong to the chords; is it the same piece and key?"
            log.warn("poor-fit", f"{message} --offset N moves the analysis by measures")
        elif fit.worst[0] < _BAD_PASSAGE:
            last = target.measure_at(fit.worst[2] - 1).number
            message = f"the chords do not fit the notes from here to measure {last}"
            advice = "does only one of the two have a repeat or an extra measure?"
            log.warn("poor-fit", f"{message}; {advice}", target.place(fit.worst[1]))
        reached = target.measure_index(placement.sections[-1].end - 1) + 1 if placement.sections else 0
        is_telling = reached >= _ENOUGH_MEASURES or fit.worst[0] < -1
        if (
            target.addressing == "played"
            and is_telling
            and reached < min(0.8 * len(target.measures), len(target.measures) - 1)
        ):
            message = (
                f"the analysis ends in measure {reached} of {len(target.measures)}; if the MIDI file plays "
                "out repeats, embed the analysis in the score first, and then that score in the MIDI file"
            )
            log.warn("analysis-ends-early", message)

    def on_left_out(self, placement: Placement, is_forced: bool) -> None:
        analysis, places = placement.analysis, Places(placement.spans)
        is_timed = isinstance(self.analysis, Outline) and self.analysis.unit == "seconds"
        labels = [
            s
            for s in analysis.sections
            # A recording has silence around the music.
            if not s.carried
            and (s.chord or s.symbol or s.numeral or s.figures)
            and not (is_timed and s.no_chord)
        ]
        left = [section for section in labels if places.get(section.start) is None]
        if not left:
            return
        used = {
            (analysis.measure_at(s.start).mc, s.chord, s.key)
            for s in labels
            if places.get(s.start) is not None
        }
        repeats = any(m.repeat_times or m.da_capo or m.dal_segno for m in self.target.measures)
        is_longer = len(analysis.measures) > len(self.target.measures)
        if is_timed:
            left = [s for s in left if not self._is_in_force(placement, s.start, s.chord)]
        elif repeats and (
            analysis.addressing == "played" or (analysis.addressing == "printed" and is_longer)
        ):
            # Later passes of a repeat have no place of their own, which matters only where they differ.
            heard = {(chord, key) for _, chord, key in used}
            left = [section for section in left if (section.chord, section.key) not in heard]
        else:
            left = [s for s in left if (analysis.measure_at(s.start).mc, s.chord, s.key) not in used]
        has_notes = any(part.notes for part in analysis.parts)
        is_long = len(left) > max(8, 0.2 * len(labels)) and placement.fit.lift < _GOOD_LIFT
        if is_forced and len(left) == len(labels):
            raise MismatchError(
                f"with this --offset, none of its labels lies within the measures of {self.name}"
            )
        if not (has_notes or is_forced) and (len(left) == len(labels) or is_long):
            raise self._refusal(f"{len(left)} of its {len(labels)} labels lie outside that piece's measures")
        if left:
            message = f"{self.name} has no place for {counted(len(left), 'label')}; the first is here"
            self.log.warn("label-outside", message, analysis.place(left[0].start))

    def _is_in_force(self, placement: Placement, tick: int, chord: Chord | None) -> bool:
        """Whether the first pass of this measure has the chord at the same place."""
        measure = placement.analysis.measure_at(tick)
        if not 0 < measure.mc <= len(self.target.measures):
            return False
        home = self.target.measures[measure.mc - 1].start + tick - measure.start
        section = replace(self.target, sections=placement.sections).section_at(home)
        return section is not None and section.chord == chord


def _convinces(fit: Fit) -> bool:
    return fit.lift >= _GOOD_LIFT and fit.evidence >= _CONVINCING / (2 if fit.lift >= _BLOCK_CHORDS else 1)
