"""Pieces to and from the objects of mido and music21."""

import copy
import io
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Unpack

from .api import Choices, read, write
from .errors import Log, Notice
from .labels.naming import standard_numeral
from .labels.plan import shown_symbol
from .labels.resolve import RawLabel, resolve_labels
from .model import Chord, Key, Piece, Pitch, Section
from .model.pitch import LETTERS
from .options import Options

if TYPE_CHECKING:
    import mido
    import music21


def to_mido(
    piece: Piece, *, warnings: list[Notice] | None = None, **choices: Unpack[Choices]
) -> "mido.MidiFile":
    """The piece as HarmonicMIDI; the harmony is in messages of type `unknown_meta`."""
    import mido

    return mido.MidiFile(
        file=io.BytesIO(write(piece, format="midi", warnings=warnings, **choices)), charset="latin1"
    )


def from_mido(file: "mido.MidiFile") -> Piece:
    data = io.BytesIO()
    file.save(file=data)
    return read(data.getvalue())


def to_music21(piece: Piece, *, warnings: list[Notice] | None = None) -> "music21.stream.Score":
    """A score with a ChordSymbol for each chord in its top staff, and a RomanNumeral in its lowest."""
    from music21 import converter

    from .conversion.performances import on_even_beats
    from .formats.musicxml.writer import ready, score_of

    log = Log()
    piece.check()
    piece = ready(on_even_beats(piece, "musicxml", log), log)
    text = score_of(replace(piece, sections=[]), Options(), log).decode()
    score: Any = converter.parseData(text, format="musicxml")
    score.toSoundingPitch(inPlace=True)
    top, bottom = (list(score.parts[index].getElementsByClass("Measure")) for index in (0, -1))
    for section in piece.sections:
        index, offset = piece.locate(section.start)
        if (section.chord or section.no_chord) and not section.carried:
            top[index].insert(offset, _chord_symbol(section))
            if section.chord and section.key:
                bottom[index].insert(offset, _roman_numeral(section))
    if warnings is not None:
        warnings += log.notices
    return score


def _name(pitch: Pitch) -> str:
    return LETTERS[pitch.step] + str(pitch)[1:].replace("b", "-")


def _voiced(chord: Chord) -> list[str]:
    octave = {pitch: 4 + (pitch.step < chord.bass.step) for pitch in chord.pitches} | {chord.bass: 3}
    return [f"{_name(pitch)}{octave[pitch]}" for pitch in sorted(octave, key=lambda p: p.midi(octave[p]))]


def _chord_symbol(section: Section) -> Any:
    """Made from fields, since music21 reads the text `Bb7` as a chord on B."""
    from music21 import harmony

    from .labels.kinds import nearest_kind
    from .labels.symbols import symbol_chord, written_suffix

    if section.chord is None:
        return harmony.NoChord()
    chord = symbol_chord(section.chord)
    kind = nearest_kind(chord.tones, standard_only=True).kind.name
    symbol = harmony.ChordSymbol(
        root=_name(chord.root),
        bass=_name(chord.bass),
        kind=harmony.CHORD_ALIASES.get(kind, kind),
        kindStr=written_suffix(shown_symbol(section)),
    )
    symbol.pitches = _voiced(chord)
    symbol.root(next((p for p in symbol.pitches if p.name == _name(chord.root)), _name(chord.root)))
    return symbol


def _roman_numeral(section: Section) -> Any:
    from music21 import key, roman

    assert section.chord and section.key
    plain = Key(section.key.tonic, "minor" if section.key.is_minor else "major")
    cautionary = roman.Minor67Default.CAUTIONARY
    numeral = roman.RomanNumeral(
        standard_numeral(replace(section, key=plain)),
        key.Key(_name(plain.tonic), plain.mode),
        sixthMinor=cautionary,
        seventhMinor=cautionary,
    )
    if {pitch.name for pitch in numeral.pitches} != set(map(_name, section.chord.pitches)):
        numeral.pitches = _voiced(section.chord)
    numeral.writeAsChord = False
    numeral.quarterLength = 0
    return numeral


def _pitch(pitch: Any) -> Pitch:
    return Pitch(LETTERS.index(pitch.step), int(pitch.alter))


def _given(chord: Chord, key: Key) -> Chord:
    return chord


def from_music21(stream: "music21.stream.Stream[Any]") -> Piece:
    """A piece from a score or any other stream, with its ChordSymbol and RomanNumeral objects as labels."""
    from music21 import harmony, roman

    from .formats.musicxml.container import score_root
    from .formats.musicxml.reader import read_music
    from .labels.symbols import NO_CHORD, symbol_for
    from .notation.music21_export import exported

    # music21's own export drops a numeral's key and tones, so the labels are taken from the objects.
    stream = copy.deepcopy(stream)
    found = [
        (item.getOffsetInHierarchy(stream), item)
        for item in stream.recurse().getElementsByClass(harmony.Harmony)
    ]
    stream.remove([item for _, item in found if not item.writeAsChord], recurse=True)
    log = Log()
    piece, _ = read_music(score_root(exported(stream, make_notation=True), log), log)
    labels = []
    for offset, item in found:
        tick = round(offset * piece.resolution)
        if not item.pitches:
            labels.append(RawLabel(tick, "symbol", NO_CHORD))
            continue
        root, bass = _pitch(item.root()), _pitch(item.bass())
        chord = Chord.from_pitches(root, map(_pitch, item.pitches), bass)
        if isinstance(item, roman.RomanNumeral):
            key = item.key and Key(
                _pitch(item.key.tonic), "minor" if getattr(item.key, "mode", "") == "minor" else "major"
            )
            labels.append(RawLabel(tick, "numeral", item.figure, key=key, realise=partial(_given, chord)))
        else:
            labels.append(RawLabel(tick, "symbol", symbol_for(chord), chord=chord))
    piece.sections = resolve_labels(piece, labels, log, Options())
    piece.warnings = log.notices
    return piece
