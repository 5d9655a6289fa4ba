"""What a pianist gets, on small scores."""

import io
import re
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest
from lxml import etree

import hmidi_bridge
from hmidi_bridge import Part, Tempo
from hmidi_bridge.model.note import join_ties
from pages import notes_of, piece_of
from scores import score
from support import SERENADE, ST_ANNE, harmony, midi_notes, run_cli, schema_errors, to_midi

LEVELS = ("easy", "medium", "full")


def page(source, **choices):
    output = io.BytesIO()
    hmidi_bridge.reduce(source, output, **choices)
    return output.getvalue()


def strokes(piece, parts=slice(None)):
    """The keys that go down at each time, in quarters."""
    found = defaultdict(set)
    for part in piece.parts[parts]:
        for note in join_ties(part.notes):
            found[note.start / piece.resolution].add(note.midi)
    return found


@pytest.mark.parametrize("level", LEVELS)
def test_the_melody_is_on_top_and_the_bass_below(level):
    source, piano = hmidi_bridge.read(SERENADE), hmidi_bridge.read(page(SERENADE, level=level))
    played = strokes(piano)
    violin = {time: keys for time, keys in strokes(source, slice(1, 2)).items() if time < 16}
    melody = violin | strokes(source, slice(1))
    assert {time: {max(played[time])} for time in melody} == melody
    downbeats = {time: min(keys) % 12 for time, keys in strokes(source, slice(4, 5)).items() if time % 4 == 0}
    assert {time: min(played[time]) % 12 for time in downbeats} == downbeats
    assert all(min(played[time]) <= 60 for time in downbeats)
    for note in piano.parts[0].notes:
        down = [
            n.midi
            for n in piano.parts[0].notes
            if n.staff == note.staff and 0 <= note.start - n.start < n.duration
        ]
        assert len(down) <= 5
        assert max(down) - min(down) <= 14


def test_each_level_has_fewer_notes():
    easy, medium, full = (len(hmidi_bridge.reduce(SERENADE, level=level).parts[0].notes) for level in LEVELS)
    assert easy < 0.9 * medium < 0.81 * full


def test_no_key_is_repeated_faster_than_a_piano_can():
    piece = piece_of("E5:2 D5:2", "G4:1/4 " * 16, "C3:1/4 " * 8 + "B2:1/4 " * 8, tempos=[Tempo(0, 375_000)])
    times = defaultdict(list)
    for time, keys in sorted(strokes(hmidi_bridge.reduce(piece)).items()):
        for key in keys:
            times[key].append(time)
    assert min(b - a for found in times.values() for a, b in pairwise(found)) == 0.5


def test_the_page_has_the_source_s_signs_and_cues():
    data = page(SERENADE)
    root = etree.fromstring(data)
    assert schema_errors(data) == []
    assert root.xpath("//part-name/text() | //staves/text()") == ["Piano", "2"]
    assert root.xpath("//fifths/text() | //per-minute/text() | //rehearsal/text()") == ["1", "126", "A"]
    assert [mark.tag for mark in root.xpath("//dynamics/*")] == ["p", "f"]
    assert [
        (words.xpath("string(ancestor::measure/@number)"), words.text) for words in root.iter("words")
    ] == [
        ("1", "Vln. I"),
        ("5", "Fl."),
    ]
    assert root.xpath("//harmony | //*[@color]") == []


def test_repeats_and_measures_stay():
    source = score(
        "G4:1 | (: C5:4 | (1 D5:4 1) :) | (2 E5:4 2)", "r:1 | (: C3:4 | (1 G2:4 1) :) | (2 C3:4 2)"
    )
    before, after = hmidi_bridge.read(source), hmidi_bridge.read(page(source))
    assert after.order == before.order != []
    assert [(m.number, m.length / after.resolution) for m in after.measures] == [
        (m.number, m.length / before.resolution) for m in before.measures
    ]


def test_labels_are_the_source_s_or_else_the_analysis():
    labelled = hmidi_bridge.read(page(ST_ANNE, labels="numerals"))
    assert harmony(labelled, "onset", "numeral") == harmony(ST_ANNE, "onset", "numeral")
    data = page(SERENADE, labels="numerals", color_nonchord=True)
    assert harmony(data, "key", "numeral")[0] == harmony(data, "key", "numeral")[-1] == ("G", "I")
    red = etree.fromstring(data).xpath("//measure[1]/note[@color or notehead/@color]/pitch/step/text()")
    assert red == ["F", "A"]


def test_a_choir_keeps_every_voice():
    assert strokes(hmidi_bridge.read(page(ST_ANNE))) == strokes(hmidi_bridge.read(ST_ANNE))


def test_a_singer_stays_above_the_piano_with_the_words():
    words = "<lyric><syllabic>single</syllabic><text>&lt;la&gt;</text></lyric></note>"
    source = score("C4+E4+G4:4", "E5:2 D5:2", "C3:4").decode()
    source = re.sub(r"(<octave>5</octave>.*?)</note>", rf"\1{words}", source).encode()
    assert [notice.id for notice in hmidi_bridge.reduce(source).warnings] == ["lyrics-left-out"]
    singer, piano = hmidi_bridge.read(page(source, solo=2)).parts
    assert [(note.midi, note.lyrics[0].text) for note in singer.notes] == [(76, "<la>"), (74, "<la>")]
    assert ({note.midi % 12 for note in piano.notes}, piano.staves) == ({0, 4, 7}, 2)


def test_drums_are_left_out_with_a_warning():
    drums = Part("Drums", notes_of("C2:1 D2:1 F#2:2"), percussion=True)
    piano = hmidi_bridge.reduce(piece_of("E5:4", "G3:4", drums))
    assert {note.midi % 12 for note in piano.parts[0].notes} == {4, 7}
    assert [notice.id for notice in piano.warnings] == ["percussion-left-out"]
    with pytest.raises(hmidi_bridge.InputError, match="no pitched notes"):
        hmidi_bridge.reduce(piece_of(drums))


@pytest.mark.parametrize("extension", ["mxl", "mei", "mid", "json"])
def test_every_format_has_the_same_keys(tmp_path, extension):
    path = tmp_path / f"piano.{extension}"
    assert run_cli("reduce", SERENADE, "-o", path, "--as-written", "--strict").status == 0
    assert strokes(hmidi_bridge.read(path)) == strokes(hmidi_bridge.reduce(SERENADE))


def test_midi_is_reduced_beside_itself(saved):
    path = saved("band.mid", to_midi(SERENADE))
    assert run_cli("reduce", path, "--solo", "flute", "--solo", "5").status == 0
    result = path.with_name("band.reduced.musicxml").read_bytes()
    assert etree.fromstring(result).xpath("//part-name/text()") == ["Flute", "Cello", "Piano"]
    assert (schema_errors(result), len(midi_notes(to_midi(result))) > 100) == ([], True)


def test_the_caller_s_piece_is_unchanged():
    piece = hmidi_bridge.read(SERENADE)
    parts = [replace(part, notes=list(part.notes)) for part in piece.parts]
    hmidi_bridge.reduce(piece, labels="both")
    assert (piece.parts, piece.sections) == (parts, [])


@pytest.mark.parametrize(
    ("options", "status", "told"),
    [
        ("--solo Tuba", 1, "no part 'Tuba'; the parts are 1 (Flute)"),
        ("--solo 1 --solo 2 --solo 3 --solo 4 --solo 5", 1, "no notes are left"),
        ("--threshold 12", 2, "0 to 11"),
        ("--threshold 11", 1, "no note is kept"),
        ("--threshold 1 --features Bass", 2, "no feature 'Bass'"),
        ("--features BassLine", 2, "need --threshold"),
        ("--threshold 1 --model m.json", 2, "not both"),
        ("--model nowhere.json", 1, "nowhere.json: cannot be read"),
    ],
)
def test_wrong_choices_are_explained(tmp_path, options, status, told):
    result = run_cli("reduce", SERENADE, "-o", tmp_path / "a.musicxml", *options.split())
    assert (result.status, told in result.err, list(tmp_path.iterdir())) == (status, True, []), result.err
