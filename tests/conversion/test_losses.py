from dataclasses import replace

import pytest

from hmidi_bridge import Key, read, write
from hmidi_bridge.model.chord_table import ChordDef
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


def test_a_key_that_symbols_cannot_show():
    piece = read(score("[C] C4:4 | [D7] D4:4"))
    piece.sections[1] = replace(piece.sections[1], key=Key.parse("G"))
    assert list(losses(piece, "musicxml")) == ["keys-lost"]
