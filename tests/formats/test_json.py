from dataclasses import replace

from hypothesis import given, settings

from hmidi_bridge import read, write
from strategies import scores


@given(scores())
@settings(max_examples=25)
def test_json_holds_the_whole_piece(data):
    piece = replace(read(data), warnings=[])
    assert read(write(piece, format="json")) == piece
