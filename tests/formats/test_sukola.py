import pytest

from hmidi_bridge import InputError, embed, read, write
from support import (
    harmony,
    shared,
)


@pytest.mark.parametrize("name", ["turca", "haydn"])
def test_sukola_text_comes_back(name):
    text = shared(f"data/sukola/{name}.txt")
    result = write(
        read(embed(shared(f"data/sukola/{name}.mid"), text, strict=True)), format="sukola", strict=True
    )
    assert [line.rsplit(":", 1)[0] for line in result.decode().splitlines()] == [
        line.rsplit(":", 1)[0] for line in text.read_text().splitlines()
    ]


def test_sukola_fields():
    text = b"3:1.75: H MINOR_SEVENTH:TERZQUART(3,4):Bb DUR:D  (V-):[T (I), II, D (V), T (I)]:C:\\a.mid\n"
    assert harmony(text, "mc", "duration", "symbol", "key", "function", "cadence") == [
        ("3", "7/4", "Bm7/F#", "Bb", "D", "T-II-D-T")
    ]
    assert b":D (V-):[T (I), II, D (V), T (I)]:" in write(read(text), format="sukola")
    with pytest.raises(InputError, match="line 2: 'C MAJOR' is not"):
        read(text + b"4:1: C MAJOR:null:null:null:null:a.mid")
