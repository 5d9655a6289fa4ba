"""Chords typed as words and numerals typed as lyrics, in MusicXML and MEI."""

import pytest

import hmidi_bridge
from scores import bar, mei, score
from support import harmony, schema_errors, warning_ids

BASS, CHORDS, NUMERALS, SUNG = (
    "GEAD",
    ["G", "Em7", "A7", "D7"],
    ["I", "vi7", "V7/V", "V7"],
    ["I", "love", "you", "so"],
)


def musicxml_words(texts, more="", **options):
    direction = (
        '<direction><direction-type><words{}>{}</words></direction-type><sound_tempo="90"/></direction>'
    )
    measures = (f"{direction.format(more, text)} {name}3:4" for name, text in zip(BASS, texts, strict=True))
    return score("|".join(measures), fifths=1, **options)


def musicxml_lyrics():
    note = "<note><pitch><step>{}</step><octave>3</octave></pitch><duration>48</duration>{}</note>"
    verses = '<lyric_number="1"><text>{}</text></lyric><lyric_number="2"><text>{}</text></lyric>'
    rows = zip(BASS, SUNG, NUMERALS, strict=True)
    return score("|".join(note.format(name, verses.format(*texts)) for name, *texts in rows), fifths=1)


def mei_score(inside, controls):
    note = '<note pname="{}" oct="3" dur="1">{}</note>'
    return mei("".join(map(bar, map(note.format, BASS.lower(), inside), controls)), 'keysig="1s"')


VERSES = '<verse n="1"><syl>{}</syl></verse><verse n="2"><syl>{}</syl></verse>'
SOURCES = {
    "musicxml words": musicxml_words(CHORDS),
    "musicxml lyrics": musicxml_lyrics(),
    "mei words": mei_score([""] * 4, map('<dir staff="1" tstamp="1">{}</dir>'.format, CHORDS)),
    "mei lyrics": mei_score(map(VERSES.format, SUNG, NUMERALS), [""] * 4),
}
OTHER = score("[G] G3:4 | [C] E3:4 | [Am] A3:2 [Am7] r:2 | [D] D3:4", fifths=1)


@pytest.mark.parametrize("name", SOURCES)
def test_they_are_read(name):
    assert (harmony(SOURCES[name], "root"), warning_ids(SOURCES[name])) == (list(BASS), [])
    assert hmidi_bridge.read(SOURCES[name], text_labels="no").sections == []


@pytest.mark.parametrize("name", SOURCES)
def test_real_labels_take_their_place(name):
    warnings = []
    result = hmidi_bridge.embed(SOURCES[name], OTHER, warnings=warnings)
    assert (harmony(result, "root"), warning_ids(result)) == (list("GCAAD"), [])
    assert [notice.id for notice in warnings] == ["text-replaced"]
    assert b">Em7<" not in result and b">vi7<" not in result
    if "lyrics" in name:
        assert [result.count(f">{word}<".encode()) for word in SUNG] == [1] * 4
    elif "musicxml" in name:
        assert result.count(b'tempo="90"') == 4 and schema_errors(result) == []
    assert b"7</" in hmidi_bridge.embed(SOURCES[name], OTHER, text_labels="no", warnings=[])


@pytest.mark.parametrize("name", ["musicxml words", "mei words"])
def test_keep_leaves_them(name):
    warnings = []
    result = hmidi_bridge.embed(SOURCES[name], OTHER, keep=True, warnings=warnings)
    assert [notice.id for notice in warnings] == ["text-kept"]
    assert harmony(hmidi_bridge.read(result, text_labels="yes"), "symbol") == ["G", "Em7", "A7", "Am7", "D7"]


def test_words_are_at_written_pitch():
    assert harmony(musicxml_words(CHORDS, transpose=(-1, -2)), "root") == list("FDGC")


def test_rehearsal_letters_are_no_chords():
    boxed = musicxml_words(BASS, '_enclosure="rectangle"')
    marks = musicxml_words(BASS).replace(b"words", b"rehearsal")
    in_mei = mei_score([""] * 4, map('<dir tstamp="1"><rend rend="box">{}</rend></dir>'.format, BASS))
    for source in (boxed, marks, in_mei, musicxml_words("ABCD")):
        assert harmony(source) == []
