"""A piece's analysis as extension events in a MIDI file. Its resolution is that of the file."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import cache

from ...errors import Log
from ...model import Note, Piece, Section
from ...options import Options
from ...playback.strokes import Stroke
from . import codec, detail
from .extension import free_types, with_events
from .smf import Smf, meta
from .smpte import Clock, is_smpte, metrical
from .spelling import signature_spelling
from .timing import read_signatures
from .vocabulary import Vocabulary


def with_harmony(
    smf: Smf,
    piece: Piece,
    notes: Sequence[Mapping[int, Note | Stroke]],
    records: Mapping[int, list[bytes]],
    options: Options,
    log: Log,
) -> Smf:
    """For each track, `notes` gives what the Note On at an index plays, and `records` its written notes."""
    hmidi, extra = free_types(smf)
    writer = _Writer(piece, hmidi, None if options.plain else extra, options, log)
    if is_smpte(smf):
        clock = Clock(smf)
        groups = writer.timed_events(clock.tick(smf.end))
        timed = [(min(clock.file_tick(tick), smf.end), group) for tick, group in groups]
    else:
        timed = writer.timed_events(smf.end)
    signatures = read_signatures(metrical(smf))
    ticks = [signature.tick for signature in signatures]
    scales = [signature_spelling(sharps) for sharps in (0, *(signature.sharps for signature in signatures))]
    enharmonic = cache(lambda alter: writer.event(codec.Enharmonic(alter)))
    tracks = list(smf.tracks)
    for number, played in enumerate(notes):
        before: dict[int, list[bytes]] = {}
        for index, note in played.items():
            if note.role and not options.plain:
                before[index] = [meta(extra, detail.encode_role(note.role))]
            if note.pitch and note.pitch != scales[bisect_right(ticks, note.start)].get(note.midi % 12):
                before.setdefault(index, []).append(enharmonic(note.pitch.alter))
        groups = list(timed) if number == 0 else []
        if records.get(number) and not options.plain:
            groups.insert(number == 0, (0, [meta(extra, record) for record in records[number]]))
        if before or groups:
            events = with_events(tracks[number].events, groups, before)
            tracks[number] = replace(tracks[number], events=events)
    return replace(smf, tracks=tracks)


class _Writer:
    def __init__(self, piece: Piece, hmidi: int, extra: int | None, options: Options, log: Log) -> None:
        self.piece, self.hmidi, self.extra, self.options, self.log = piece, hmidi, extra, options, log
        self.vocabulary = Vocabulary()
        self.events: defaultdict[int, list[bytes]] = defaultdict(list)
        self.key = self.event(codec.KeyChange())
        self.shown: dict[str, bytes] = {}

    def event(self, message: codec.Message) -> bytes:
        return meta(self.hmidi, codec.encode(message))

    def timed_events(self, file_end: int) -> list[tuple[int, list[bytes]]]:
        """Groups of events by tick. A last, empty group makes the track as long as its last section."""
        piece = self.piece
        sections = [section for section in piece.sections if section.start < max(file_end, 1)]
        if len(sections) < len(piece.sections):
            late = piece.sections[len(sections)]
            count = len(piece.sections) - len(sections)
            what = "1 section, which starts" if count == 1 else f"{count} sections, which start"
            message = f"the MIDI file is too short for {what} after its end"
            self.log.warn("label-outside", message, piece.place(late.start))
        for index, section in enumerate(sections):
            self._section(section)
            if section.end < (sections[index + 1].start if index + 1 < len(sections) else file_end):
                self.events[section.end] += [*self._displays(None), self.event(codec.ChordSection())]
        opening = [self.event(codec.Tag()), *map(self.event, self.vocabulary.declarations)]
        if self.vocabulary.overflowed:
            self.log.warn(
                "too-many-types", "there are more chord types or scales than ids; some are simplified"
            )
        if self.extra is None:
            self._report_plain_losses()
        else:
            opening += [meta(self.extra, b"\0" + detail.TAG), meta(self.extra, detail.encode_header(piece))]
            if piece.trees or piece.chord_table:
                opening.append(meta(self.extra, detail.encode_structures(piece)))
            if piece.addressing == "written":
                for tick, record in detail.encode_measures(
                    [m for m in piece.measures if m.start <= file_end]
                ):
                    self.events[tick].append(meta(self.extra, record))
        groups = [(0, opening), *sorted(self.events.items())]
        last_end = min(sections[-1].end, file_end) if sections else 0
        return [*groups, (last_end, [])] if last_end > groups[-1][0] else groups

    def _section(self, section: Section) -> None:
        chord = self.vocabulary.chord_message(section.chord)
        key = self.vocabulary.key_message(section.key)
        events = self.events[section.start]
        events += self._displays(section)
        if self.event(key) != self.key:
            self.key = self.event(key)
            events.append(self.key)
        events.append(self.event(chord))
        if section.degree is not None:
            events.append(self.event(codec.Function(section.degree)))
        if self.extra is not None:
            coarse = detail.coarse_section(
                0, self.vocabulary.chord(chord), self.vocabulary.key(key), section.degree
            )
            events.append(meta(self.extra, detail.encode_section(section, coarse)))

    def _displays(self, section: Section | None) -> list[bytes]:
        """The marker and XF chord, where they change."""
        if not (self.options.markers or self.options.xf):
            return []
        from .displays import marker, xf_chord

        if not self.shown and not (section and (section.chord or section.no_chord or section.symbol)):
            return []
        wanted = {"marker": marker(section, self.options.symbols)} if self.options.markers else {}
        if self.options.xf:
            wanted["xf"], exact = xf_chord(section.chord if section else None)
            if section and not exact:
                message = "XF has no type for some chords, so it shows the nearest"
                self.log.warn_once("xf-simplified", message, self.piece.place(section.start))
        going_on = section is None or section.carried or section.chord is None
        repeated, self.shown = wanted == self.shown, wanted
        return [] if repeated and going_on else list(wanted.values())

    def _report_plain_losses(self) -> None:
        sections = self.piece.sections
        chords = [section.chord for section in sections if section.chord]
        losses = {
            "label text": any(section.label or section.symbol for section in sections),
            "basses outside the chord": any(chord.inversion is None for chord in chords),
            "double accidentals of roots": any(abs(chord.root.alter) > 1 for chord in chords),
            "cadences": any(section.cadence or section.cycle for section in sections),
            "figured bass": any(section.figures for section in sections),
            "non-chord tones": any(note.role for part in self.piece.parts for note in part.notes),
            "confidences": any(section.automatic for section in sections),
            "further verses": any(note.lyrics[1:] for part in self.piece.parts for note in part.notes),
            "trees": bool(self.piece.trees),
            "the chord table": bool(self.piece.chord_table),
        }
        if lost := [name for name, present in losses.items() if present]:
            self.log.warn("plain-loses-detail", f"--plain leaves out {', '.join(lost)}")
