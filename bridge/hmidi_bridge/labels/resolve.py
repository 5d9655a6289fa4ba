"""From the labels found in a score to its sections. Every reader of scores ends here."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import groupby, pairwise
from operator import attrgetter

from ..errors import InputError, Log
from ..model.chord import Chord, Tone
from ..model.key import Key
from ..model.piece import Piece
from ..model.section import Section, with_dominant_six_fours
from ..options import Options
from ..storage import limits
from .annotations import Annotation, Context, has_second_reading, read_annotation
from .deciding import Decision, written_chord
from .dialects import could_be_symbol
from .hearing import Hearing
from .home_keys import HomeKeys
from .naming import numeral_for
from .numerals import parse_numeral, split_targets
from .raw import Kind as Kind
from .raw import RawLabel as RawLabel
from .raw import kind_of as kind_of
from .shorthand import with_marks_joined, with_similes_spelled_out, without_alternates
from .symbols import (
    NO_CHORD,
    english_symbol,
    is_no_chord,
    join_symbol,
    parse_symbol,
    symbol_for,
    transposed_symbol,
    written_suffix,
)
from .tags import with_tags


def resolve_labels(piece: Piece, labels: Sequence[RawLabel], log: Log, options: Options) -> list[Section]:
    """The sections of a piece that has its measures, order, parts and signatures."""
    limits.require_at_most(len(labels), limits.SECTIONS, "labels")
    chosen = None if options.part is None else part_index(piece, options.part)
    kept = []
    for label in sorted(labels, key=attrgetter("tick", "part")):
        if len(label.text) > limits.LABEL_LENGTH:
            place = piece.place(label.tick)
            limits.require_at_most(len(label.text), limits.LABEL_LENGTH, "characters in a label", place)
        if chosen not in (None, label.part):
            continue
        if label.tick >= piece.end:
            log.warn("label-outside", f"{label.text!r} stands after the music ends", piece.place(label.tick))
        else:
            kept.append(replace(label, kind=kind_of(label)) if label.kind == "text" else label)
    if not kept:
        return []
    kept = without_alternates(piece, kept, log)
    sections = _Resolver(piece, kept, log, options).sections()
    return with_dominant_six_fours(_across_forward_jumps(piece, sections))


def part_index(piece: Piece, wanted: str) -> int:
    for names in (lambda i, p: (p.id, p.name), lambda i, p: (str(i + 1), p.name.lower())):
        for index, part in enumerate(piece.parts):
            if {wanted, wanted.lower()} & set(names(index, part)):
                return index
    listing = ", ".join(f"{index} ({part.name or part.id})" for index, part in enumerate(piece.parts, 1))
    raise InputError(f"there is no part {wanted!r}; the parts are {listing}")


class _Resolver:
    def __init__(self, piece: Piece, labels: list[RawLabel], log: Log, options: Options) -> None:
        decision = Decision(labels, options.dialect, Hearing(piece, labels), log)
        self.piece, self.log, self.dialect = piece, log, decision.dialect
        self.labels = with_similes_spelled_out(piece, decision.labels)
        limits.require_at_most(len(self.labels), limits.SECTIONS, "labels")
        self.hearing = decision.hearing
        self.homes = HomeKeys(self.labels, self.dialect, self.hearing, log)
        self.context = Context()
        self.last_symbol: Section | None = None

    def sections(self) -> list[Section]:
        result: list[Section] = []
        for tick, group in groupby(self.labels, attrgetter("tick")):
            before = result[-1] if result and result[-1].end > tick else None
            section = self._section(tick, list(group), before)
            if before:
                result[-1] = replace(before, end=tick)
            if section:
                result.append(section)
        return result

    def _section(self, tick: int, labels: list[RawLabel], before: Section | None) -> Section | None:
        symbol, numeral, figures = (self._one(labels, kind) for kind in ("symbol", "numeral", "figures"))
        stated = [label for label in (symbol, numeral, figures) if label]
        if not stated:
            return None
        end = max((label.end for label in stated if label.end and label.end > tick), default=self.piece.end)
        section = Section(tick, min(end, self.piece.end), key=self.context.key or self.homes.at(tick))
        if numeral:
            section = self._with_numeral(section, numeral)
        if symbol:
            section = self._with_symbol(section, symbol)
        ended = any(label.kind == "blank" for label in labels)
        if before and not ended and not symbol and not section.numeral and not section.no_chord:
            going_on = before.continued(tick, before.end)
            numeral_text = before.numeral if before.key == section.key else ""
            section = replace(
                going_on, key=section.key, numeral=numeral_text, label=section.label, cadence=section.cadence
            )
        return replace(
            with_tags(section, [tag for label in stated for tag in label.tags]),
            figures=figures.text if figures else "",
            chord_id=next((label.chord_id for label in stated if label.chord_id), section.chord_id),
        ).with_function()

    def _one(self, labels: list[RawLabel], kind: str) -> RawLabel | None:
        """The first label of a kind; others on this beat must say the same."""
        found = [label for label in labels if label.kind == kind]
        if len(found) > 1:
            found = with_marks_joined(found) if kind == "numeral" else found
            found.sort(key=self._precedence)
        for other in found[1:]:
            if self._meaning(other) != self._meaning(found[0]):
                advice = "; --part chooses" if other.part != found[0].part else ""
                self.log.warn(
                    "conflicting-labels",
                    f"{found[0].text!r} and {other.text!r} stand on one beat; the first is used{advice}",
                    self.piece.place(other.tick),
                )
        return found[0] if found else None

    def _precedence(self, label: RawLabel) -> tuple[int, bool, bool]:
        """A chord in brackets is a substitute. Of a pivot's two numerals, the one with the key counts."""
        return label.part, label.text[:1] + label.text[-1:] == "()", ":" not in label.text

    def _meaning(self, label: RawLabel) -> object:
        if label.kind == "numeral":
            reading = self._reading(label)
            return (
                label.realised(label.realise, reading.key) if label.realise else reading.chord
            ) or label.text
        chord = written_chord(label, self.dialect)
        if chord is None or label.kind == "figures":
            return is_no_chord(label.text) or label.text
        # By sound, since a transposing part is often respelled.
        chord = chord.transposed(label.transposition)
        return chord.root.pitch_class, chord.pitch_classes, chord.bass.pitch_class

    def _reading(self, label: RawLabel) -> Annotation:
        context = self.context
        home = context.key or self.homes.for_numeral(label.tick)
        if label.key and label.key_scope == "onward":
            context = Context(label.key, context.global_key or label.key)
        reading = read_annotation(label.text, context, home, dialect=self.dialect)
        if not label.key or label.key_scope == "onward":
            return reading
        is_restated = label.key_scope == "restated"
        if reading.context != context or (is_restated and label.key == home):
            return reading
        is_concert = is_restated and label.key.signature == home.signature
        key = label.key if is_concert else label.key.transposed(label.transposition)
        own = read_annotation(label.text, context._replace(key=key), key, dialect=self.dialect)
        return own._replace(context=context)

    def _with_numeral(self, section: Section, label: RawLabel) -> Section:
        reading = self._reading(label)
        self.context = reading.context
        numeral, chord, text, symbol = reading.numeral, reading.chord, label.text, ""
        if (given := self._given(label, reading.key)) and given != chord:
            chord = given
            numeral = text = numeral_for(chord, reading.key, split_targets(numeral).targets)
            symbol = "" if parse_numeral(numeral, reading.key) == chord else symbol_for(chord)
        elif not reading.understood:
            self._not_understood(label)
        elif "-" in text and not (self.context.dcml or self.dialect.dcml) and has_second_reading(text):
            message = f"{text!r} is several numerals on one beat; the first is used"
            self.log.warn("conflicting-labels", message, self.piece.place(label.tick))
        return replace(
            section,
            chord=chord,
            key=reading.key,
            numeral="" if reading.no_chord else numeral,
            label=text,
            symbol=symbol,
            cadence=reading.cadence,
            no_chord=reading.no_chord,
        )

    def _given(self, label: RawLabel, key: Key) -> Chord | None:
        """The chord of a numeral's fields."""
        if not label.realise:
            return None
        chord = label.realised(label.realise, key)
        rival = label.realised(label.rival, key) if label.rival else chord
        if rival == chord:
            return chord
        heard = self.hearing.prefers_second([(label.tick, chord, rival)])
        if heard is None:
            message = f"{label.text!r} in {key} is read as {symbol_for(chord)}, but by its text or fields"
            message += f" it can also be {symbol_for(rival)}"
            self.log.warn("text-against-fields", message, self.piece.place(label.tick))
        return rival if heard else chord

    def _with_symbol(self, section: Section, label: RawLabel) -> Section:
        text, dialect = label.text, label.dialect_in(self.dialect)
        chord = written_chord(label, self.dialect)
        if chord is None and text[:1] == "/":
            chord, text = self._over_new_bass(label) or (None, text)
        if label.overruled:
            message = (
                f"the page shows {text!r}, and the file's fields say {label.overruled}; the page is followed"
            )
            self.log.warn("text-against-fields", message, self.piece.place(label.tick))
        if label.garbled:
            message = f"{text!r} looks like a symbol such as 7(9-) that lost its sign in MuseScore's export"
            self.log.warn("garbled-label", f"{message}; use the .mscz file", self.piece.place(label.tick))
        if chord is None and is_no_chord(text, dialect):
            section = replace(
                section, symbol=text if is_no_chord(text) else NO_CHORD, no_chord=section.chord is None
            )
        elif chord is None:
            self._not_understood(label)
            section = replace(section, symbol=text)
        else:
            is_own_name = bool(text and label.chord and label.chord_id and not could_be_symbol(text))
            if not is_own_name:
                text = english_symbol(text, chord, dialect)
            chord = self._agreed(chord.transposed(label.transposition), section, text)
            section = replace(
                section, chord=chord, symbol=transposed_symbol(text, label.transposition), no_chord=False
            )
        self.last_symbol = section
        return section

    def _over_new_bass(self, label: RawLabel) -> tuple[Chord, str] | None:
        """`/B` keeps the chord before it. The chord and its symbol are at written pitch."""
        last, over = self.last_symbol, parse_symbol(f"C{label.text}", label.dialect_in(self.dialect))
        over = over or parse_symbol(f"Do{label.text}", label.dialect_in(self.dialect))
        if not (last and last.chord and over and label.text[1:].strip()[:1].isalpha()):
            return None
        chord = last.chord.transposed(-label.transposition)._replace(bass=over.bass)
        return chord, join_symbol(chord, written_suffix(last.symbol))

    def _agreed(self, chord: Chord, section: Section, text: str) -> Chord:
        """The chord of a symbol that may share its beat with a numeral."""
        analysed = section.chord
        if analysed is None:
            return chord
        if analysed.pitch_classes == chord.pitch_classes and Tone(3, -2) in analysed.tones:
            return analysed
        if not (
            analysed.pitch_classes <= chord.pitch_classes or chord.pitch_classes <= analysed.pitch_classes
        ):
            self.log.warn(
                "symbol-numeral-conflict",
                f"{text!r} and {section.numeral!r} in {section.key} are different chords; the symbol is used",
                self.piece.place(section.start),
            )
        elif chord.bass == chord.root == analysed.root and analysed.bass in chord.pitches:
            # A symbol without a bass leaves the inversion to the numeral.
            return chord._replace(bass=analysed.bass)
        return chord

    def _not_understood(self, label: RawLabel) -> None:
        message = f"{label.text!r} is not a chord symbol or numeral that can be read; its text is kept"
        self.log.warn("unparsed-label", message, self.piece.place(label.tick))


def _across_forward_jumps(piece: Piece, sections: list[Section]) -> list[Section]:
    """A second ending or a coda with no label goes on with the chord that the player comes from."""
    view = replace(piece, sections=sections)
    reached: set[int] = set()
    for origin, target in pairwise(piece.order):
        if target > origin + 1 and target not in reached:
            tick = piece.measures[target].start
            written, played = view.section_at(tick), view.section_at(piece.measures[origin].end - 1)
            if written and played and written.start < tick and not written.same_harmony(played):
                index = sections.index(written)
                sections[index : index + 1] = [
                    replace(written, end=tick),
                    played.continued(tick, written.end),
                ]
        reached.add(target)
    return sections
