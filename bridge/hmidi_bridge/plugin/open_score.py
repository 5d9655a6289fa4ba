"""The score that is open in MuseScore, from its snapshot and, where it could be had, its MusicXML.

The MusicXML has the surer music, and the chord symbols whose text MuseScore keeps from plugins. The
snapshot has every label on its true beat and Roman numerals whole.
"""

import re
from collections import defaultdict
from dataclasses import replace

from ..errors import InputError, Log
from ..formats.musicxml.container import score_root
from ..formats.musicxml.reader import read_music
from ..labels.annotations import Context, read_annotation
from ..labels.resolve import Kind, RawLabel, kind_of, resolve_labels
from ..labels.symbols import parse_symbol
from ..model import Key, Piece, Pitch
from ..options import Options
from .snapshot import Annotation, Snapshot

_HARMONIES = ("symbol", "numeral", "nashville", "diagram")
_KINDS: dict[str, Kind] = {"symbol": "text", "diagram": "text", "figures": "figures"}
_ENOUGH_NUMERALS = 3


class OpenScore:
    """`piece` has no sections yet."""

    def __init__(self, snapshot: Snapshot, musicxml: bytes | None, log: Log) -> None:
        self.snapshot, self.log = snapshot, log
        self.piece = snapshot.piece
        self.exported: list[RawLabel] | None = None
        if musicxml is not None:
            piece, readers = read_music(score_root(musicxml, log), log)
            if (len(piece.measures), len(readers)) == (len(self.piece.measures), len(self.piece.parts)):
                self.piece = replace(piece, source=snapshot.piece.source)
                self.exported = [label for reader in readers for label in reader.labels]
        self.labels: dict[int, RawLabel] = {}
        """By their index among the snapshot's annotations. One whose text is hidden has none."""
        self._read_labels()

    def tick(self, annotation: Annotation) -> int:
        index, offset = self.snapshot.piece.locate(annotation.tick)
        return self.piece.measures[index].start + round(offset * self.piece.resolution)

    def _read_labels(self) -> None:
        snapshot = self.snapshot
        twins = self._exported_twins()
        analysed = self._staves_with_numerals_as_text()
        for index, annotation in enumerate(snapshot.annotations):
            _, staff, kind, text, visible = annotation
            is_numeral = kind == "staff-text" and staff in analysed and _looks_like_numeral(text)
            # Where labels cannot be removed, the plugin hides those that it replaces.
            if not (kind in (*_HARMONIES, "figures") or is_numeral) or not (visible or snapshot.can_remove):
                continue
            text = " ".join(re.sub(r"\\(?=\w)", "", text).split())
            label = RawLabel(
                self.tick(annotation), _KINDS.get(kind, "numeral"), text, snapshot.staves[staff][0]
            )
            label.kind = kind_of(label) if text else "symbol"
            label.transposition = snapshot.transposition(staff, annotation.tick)
            twin = twins.get(index)
            if twin and (not text or (label.kind == "symbol" and twin.chord and _misread(text, twin))):
                label = replace(twin, tick=label.tick, kind=kind_of(twin))
            if label.text or (kind == "symbol" and self.exported is None):
                self.labels[index] = label

    def _exported_twins(self) -> dict[int, RawLabel]:
        """The exported label of each harmony: on its beat, or else in its turn within the measure."""
        exported: defaultdict[object, list[RawLabel]] = defaultdict(list)
        for label in self.exported or ():
            if label.kind != "figures":
                exported[label.part, self.piece.measure_index(label.tick), label.kind == "numeral"].append(
                    label
                )
        own: defaultdict[object, list[tuple[int, int]]] = defaultdict(list)
        for index, annotation in enumerate(self.snapshot.annotations):
            if annotation.kind in _HARMONIES:
                tick, part = self.tick(annotation), self.snapshot.staves[annotation.staff][0]
                own[part, self.piece.measure_index(tick), annotation.kind not in _KINDS].append((index, tick))
        twins = {}
        for place, members in own.items():
            left = sorted(exported[place], key=lambda label: label.tick)
            in_turn = len(left) == len(members)
            for index, tick in members:
                if twin := next((label for label in left if in_turn or label.tick == tick), None):
                    twins[index] = left.pop(left.index(twin))
        return twins

    def _staves_with_numerals_as_text(self) -> set[int]:
        """A lone `II` or `V` may be a string or a bowing; a key or several numerals are an analysis."""
        found: defaultdict[int, set[str]] = defaultdict(set)
        keyed = set()
        for _, staff, kind, text, _ in self.snapshot.annotations:
            if kind == "staff-text":
                reading = read_annotation(text, Context(), Key(Pitch(0)), nashville=False)
                if reading.chord:
                    found[staff].add(reading.numeral)
                    keyed |= {staff} if reading.context.key else set()
        return keyed | {staff for staff, numerals in found.items() if len(numerals) > _ENOUGH_NUMERALS}

    def labelled(self) -> Piece:
        """The piece with its sections."""
        if hidden := [label for label in self.labels.values() if not label.text]:
            raise InputError(
                f"this MuseScore keeps the text of {len(hidden)} chord symbol(s) from plugins, as it does "
                "after opening MusicXML; save the score, close it, open it again, and then try once more",
                self.piece.place(hidden[0].tick),
            )
        annotations = self.snapshot.annotations
        diagram = next((a for a in annotations if a.kind == "diagram" and not a.text), None)
        if diagram and self.exported is None:
            message = (
                "this MuseScore hides the chord symbols of fret diagrams from plugins, so they are left out"
            )
            self.log.warn("hidden-diagram-symbols", message, self.piece.place(self.tick(diagram)))
        return replace(
            self.piece, sections=resolve_labels(self.piece, list(self.labels.values()), self.log, Options())
        )

    def performed(self, repeats: bool) -> Piece:
        """The labelled piece with its playing order, and warnings about what the plugin could not see."""
        if self.exported is None:
            self.piece.order = self.snapshot.playing_order(self.log) if repeats else []
            if self.snapshot.hides_ties:
                self.log.warn(
                    "hidden-ties", "this MuseScore hides ties from plugins, so tied notes are struck again"
                )
        return self.labelled()


def _looks_like_numeral(text: str) -> bool:
    reading = read_annotation(text, Context(), Key(Pitch(0)), nashville=False)
    return bool(text) and (
        reading.understood or bool(re.fullmatch(r"(\S+: )?[#b]?[IViv]+[^a-zA-Z\s]\S*", text))
    )


def _misread(text: str, twin: RawLabel) -> bool:
    """MuseScore can be set to other note names than ours, such as Do, Re, Mi."""
    chord = parse_symbol(text)
    return chord is None or (twin.chord is not None and chord.root != twin.chord.root)
