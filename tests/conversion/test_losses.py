from dataclasses import replace

import pytest

from hmidi_bridge import Key, Mark, read, write
from hmidi_bridge.model.chord_table import ChordDef
from pages import piece_of
from scores import score
from support import ST_ANNE


def losses(piece, format):
    found = []
    write(piece, format=format, warnings=found)
    return {notice.id: notice.message for notice in found}


@pytest.mark.parametrize(
    ("format", "lost"),
    [
        ("midi", ""),
        ("json", ""),
        ("mei", "signs"),
        ("musicxml", "table tones signs"),
        ("tsv", "table tones"),
        ("romantext", "table tones confidences cycles signs"),
        ("sukola", "table tones confidences"),
    ],
)
def test_what_a_format_has_no_place_for_is_named(format, lost):
    piece = read(ST_ANNE)
    piece.sections[0] = replace(piece.sections[0], confidence=0.5, cycle="T-II-D-T", marks="!")
    piece.parts[0].notes[0].role = "upt"
    piece.chord_table = [ChordDef("open", "C")]
    message = losses(piece, format).get("detail-lost", "").partition("place for")[2]
    assert [
        word for word in ("table", "tones", "confidences", "cycles", "signs") if word in message
    ] == lost.split()


def test_a_new_score_says_what_notation_it_lacks():
    plain = score("[C] C4:4")
    sung = plain.replace(b"</note>", b"<lyric><text>la</text></lyric></note>")
    fingered = plain.replace(
        b"</note>", b"<notations><technical><fingering>1</fingering></technical></notations></note>"
    )
    assert losses(read(plain), "mei") == losses(read(sung), "mei") == {}
    assert "fingerings" in losses(read(fingered), "mei")["notation-lost"]


@pytest.mark.parametrize(
    ("mark", "losing"),
    [
        (Mark(0, 1920, "gradual-tempo", "rit.", 75), ()),
        (Mark(0, 1920, "gradual-tempo", "rit.", 40), ("musicxml", "mei")),
        (Mark(0, 1920, "gradual-tempo", "dying away", 50), ("musicxml", "mei")),
        (Mark(0, 0, "swing", "8", 67), ()),
        (Mark(0, 0, "swing", "8", 60), ("mei",)),
    ],
)
@pytest.mark.parametrize("format", ["musicxml", "mei", "json"])
def test_an_amount_is_kept_or_warned_of(mark, losing, format):
    piece = piece_of("C4 D4 E4 F4 G4:4", marks=[mark])
    is_kept = mark in read(write(piece, format=format, warnings=[])).marks
    assert ("amount-lost" in losses(piece, format), is_kept) == (format in losing, format not in losing)


def test_the_tempos_of_a_midi_file_carry_the_amount():
    piece = piece_of("C4 D4 E4 F4 G4:4", marks=[Mark(0, 1920, "gradual-tempo", "rit.", 40)])
    played = read(write(piece, format="midi"))
    again = read(write(read(write(played, format="musicxml", strict=True)), format="midi"))
    assert again.tempos[-1] == played.tempos[-1]


def test_a_key_that_symbols_cannot_show():
    piece = read(score("[C] C4:4 | [D7] D4:4"))
    piece.sections[1] = replace(piece.sections[1], key=Key.parse("G"))
    assert list(losses(piece, "musicxml")) == ["keys-lost"]
