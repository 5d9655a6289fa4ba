import copy
import io
import logging

import music21
import pytest

import hmidi_bridge
from hmidi_bridge import InputError, Section, analyze, read, write
from scores import score
from support import ST_ANNE, SUSANNA, harmony, midi_notes, to_midi


def test_paths_bytes_and_file_objects(tmp_path):
    expected = harmony(SUSANNA)
    with open(SUSANNA, encoding="utf-8") as text:
        assert [harmony(source) for source in (str(SUSANNA), io.BytesIO(SUSANNA.read_bytes()), text)] == [
            expected
        ] * 3
    with open(tmp_path / "a.mid", "wb") as file:
        data = write(read(SUSANNA), file)
    assert data == (tmp_path / "a.mid").read_bytes() == write(read(SUSANNA), tmp_path / "b.midi")


def test_the_callers_piece_is_left_as_it_was():
    piece = read(to_midi(SUSANNA))
    before = copy.deepcopy(piece)
    for format in ("midi", "musicxml", "mei", "romantext"):
        write(analyze(piece), format=format, warnings=[], tree=True, chord_track=True)
    assert piece == before


def test_warnings_are_listed_logged_or_raised(caplog):
    piece, found = read(SUSANNA), []
    write(piece, format="midi", plain=True, warnings=found)
    assert [notice.id for notice in found] == ["plain-loses-detail"]
    with caplog.at_level(logging.WARNING):
        write(piece, format="midi", plain=True)
    assert "plain-loses-detail" in caplog.text
    with pytest.raises(InputError, match="plain-loses-detail"):
        write(piece, format="midi", plain=True, strict=True)


def test_a_piece_that_was_edited_wrongly_is_refused():
    piece = read(SUSANNA)
    piece.sections.append(Section(0, 10))
    with pytest.raises(InputError, match="in order"):
        write(piece, format="midi")


def test_mido_both_ways():
    file = hmidi_bridge.to_mido(read(SUSANNA))
    assert file.length == pytest.approx(64 * 60 / 132, abs=0.01)
    assert harmony(hmidi_bridge.from_mido(file)) == harmony(to_midi(SUSANNA))


@pytest.mark.parametrize(
    "source",
    [ST_ANNE, score("[Bb7] Bb4:2 [F#m7b5/A] A4:2 | [N.C.] C4 {c:_Ger65} C4 [C7b9] C4:2")],
    ids=["chorale", "symbols"],
)
def test_music21_both_ways(source):
    stream = hmidi_bridge.to_music21(read(source))
    symbols = stream.recurse().getElementsByClass("ChordSymbol")
    assert [{p.name.replace("-", "b") for p in symbol.pitches} for symbol in symbols] == [
        set(row.split()) for row in harmony(source, "pitches")
    ]
    back = hmidi_bridge.from_music21(stream)
    assert harmony(back, "onset", "key", "pitches", "bass") == harmony(
        source, "onset", "key", "pitches", "bass"
    )
    assert [note[:3] for note in midi_notes(write(back, format="midi"))] == [
        note[:3] for note in midi_notes(to_midi(source))
    ]


def test_a_romantext_stream_from_music21():
    stream = music21.converter.parse("m1 g: i b3 V65/iv\nm2 iv", format="romantext")
    assert harmony(hmidi_bridge.from_music21(stream), "onset", "key", "numeral") == [
        ("0", "g", "i"),
        ("2", "g", "V65/iv"),
        ("4", "g", "iv"),
    ]
