"""A score's analysis onto a performance of it, and back."""

import itertools

import pytest

import hmidi_bridge
from hmidi_bridge import MismatchError, embed, read, strip, write
from midi_files import struck
from performances import (
    MINUET,
    WITH_REPEAT,
    WITHOUT_REPEAT,
    labelled_score,
    played,
    recording,
    timed_agreement,
)
from support import ST_ANNE, SUSANNA, harmony, midi_notes, run_cli, schema_errors, to_midi, without_labels

TAKES = (
    "bach-prelude-09.take1",
    "bach-prelude-17.take1",
    "bach-prelude-18.take2",
    "beethoven-sonata-26-1.take2",
)
PLACES = ("measure", "offset", "symbol")


def laid(take, analysis=MINUET, **choices):
    warnings = []
    return embed(take.data, analysis, warnings=warnings, **choices), {n.id: n.message for n in warnings}


def assert_labels(data, labels):
    found = harmony(data, "seconds", "symbol")
    assert [symbol for _, symbol in found] == [symbol for _, symbol in labels]
    assert [float(seconds) for seconds, _ in found] == pytest.approx(
        [seconds for seconds, _ in labels], abs=0.06
    )


@pytest.fixture(scope="module")
def labelled():
    return laid(played(MINUET))[0]


@pytest.mark.parametrize("order", [WITH_REPEAT, WITHOUT_REPEAT], ids=["repeat", "no repeat"])
@pytest.mark.parametrize("slips", [0, 0.08])
def test_chords_stand_where_they_were_played(order, slips):
    take = played(MINUET, order, slips=slips)
    data, warnings = laid(take)
    assert_labels(data, take.labels)
    assert (warnings, strip(data)) == ({}, take.data)
    assert [measure.mc - 1 for measure in read(data).measures] == order


def test_numerals_cadences_and_spellings_come_along():
    analysed = hmidi_bridge.analyze(ST_ANNE)
    data, _ = laid(played(ST_ANNE), analysed)
    columns = ("measure", "offset", "key", "numeral", "cadence")
    assert harmony(data, *columns) == harmony(analysed, *columns)
    assert "PAC" in harmony(data, "cadence")
    notes = read(laid(played(MINUET))[0]).parts[0].notes
    assert {str(note.pitch) for note in notes if note.midi % 12 in (1, 10)} == {"C#", "Bb"}


def test_a_part_of_the_score_gets_that_part():
    take = played(MINUET, range(8, 14))
    data, warnings = laid(take)
    assert_labels(data, take.labels)
    assert "lacks 6 measures: 1 to 6" in warnings["partly-played"]


def test_going_back_after_a_slip():
    take = played(MINUET, [*WITHOUT_REPEAT[:11], *range(8, 14)])
    data, warnings = laid(take)
    assert_labels(data, take.labels)
    assert "from measure 12 to 9" in warnings["unwritten-jump"]


def test_other_music_in_the_file_gets_no_harmony():
    scale = [
        event for step in range(30) for event in struck(step * 317, step * 317 + 250, 40 + step * 7 % 31)
    ]
    take = played(MINUET, before=scale)
    data, warnings = laid(take)
    assert_labels(data, take.labels)
    assert (list(warnings), read(data).measures[0].number) == (["not-in-score"], "X1")


def test_a_piano_that_transposes():
    data, warnings = laid(played(MINUET, semitones=-2))
    assert (list(warnings), harmony(data, "symbol")[:3]) == (["transposed"], ["F", "F/A", "Bb"])


@pytest.mark.parametrize("other", [ST_ANNE, SUSANNA], ids=lambda path: path.stem)
def test_another_piece_is_refused_both_ways(other, labelled):
    with pytest.raises(MismatchError, match="different piece"):
        laid(played(MINUET), other)
    with pytest.raises(MismatchError, match="different piece"):
        embed(other, labelled)


def test_a_table_needs_the_measures_of_the_score(labelled):
    table = b"bar,beat,chord\n1,1,G\n3,1,C6\n4,1,G\n5,1,Am7\n6,1,G\n"
    with pytest.raises(MismatchError, match="embed it in its score first"):
        laid(played(MINUET, range(8, 14)), table)
    assert "taken as the file's own" in laid(played(MINUET), table)[1]["unreliable-beats"]
    rows = harmony(embed(labelled, table, warnings=[]), "measure", "symbol", "seconds")
    times = [row for row in harmony(labelled, "measure", "seconds") if row[0] == "3"]
    assert [(measure, seconds) for measure, symbol, seconds in rows if symbol == "C6"] == times
    assert len(times) == 2


def test_back_into_the_score(labelled, saved, tmp_path):
    bare, output = saved("bare.musicxml", without_labels(MINUET)), tmp_path / "out.musicxml"
    result = run_cli("hmidi2xml", saved("take.mid", labelled), "--score", bare, "-o", output)
    assert (result.status, result.err) == (0, "")
    assert harmony(output, *PLACES) == harmony(MINUET, *PLACES)


def test_from_one_take_to_another(labelled):
    take = played(MINUET, WITH_REPEAT, seed=2)
    assert_labels(laid(take, labelled)[0], take.labels)


def test_dump_shows_the_measure_the_beat_and_the_seconds(labelled, saved):
    lines = [line.split()[:4] for line in run_cli("dump", saved("take.mid", labelled)).out.splitlines()]
    header = lines.index(["measure", "beat", "seconds", "symbol"])
    measure, beat, seconds, symbol = lines[header + 8]
    assert (measure, beat, symbol) == ("7", "3", "G")
    assert float(seconds) == pytest.approx(played(MINUET).labels[7][0], abs=0.04)
    assert "seconds" not in harmony(to_midi(MINUET))[0]


@pytest.mark.parametrize("format", ["tsv", "csv", "json", "midi"])
def test_what_is_written_of_a_performance_reads_back(labelled, format):
    data, columns = write(read(labelled), format=format, warnings=[]), (*PLACES, "beat", "seconds")
    assert harmony(data, *columns) == harmony(labelled, *columns)
    assert harmony(embed(labelled, data, strict=True), *columns) == harmony(labelled, *columns)
    assert_labels(embed(played(MINUET).data, data, strict=True), played(MINUET).labels)
    assert harmony(embed(without_labels(MINUET), data, warnings=[]), *PLACES) == harmony(MINUET, *PLACES)


def test_a_new_score_has_the_rhythm_of_the_one_that_was_embedded(labelled):
    new = write(read(labelled), format="musicxml", warnings=[])
    onsets = [sorted((note[0], note[2]) for note in midi_notes(to_midi(data))) for data in (new, MINUET)]
    assert (onsets[0], schema_errors(new)) == (onsets[1], [])


def test_a_file_that_counts_frames(saved):
    take = played(MINUET)
    frames = take.data[:12] + bytes((256 - 24, 40)) + take.data[14:]
    data = embed(frames, MINUET, warnings=[])
    assert_labels(data, take.labels)
    assert (harmony(data, "measure")[-1], run_cli("check", saved("take.mid", data)).err) == ("14", "")


def test_a_pulse_that_runs_backwards_is_refused(labelled):
    piece = read(labelled)
    piece.measures[2].pulse = piece.measures[2].pulse[::-1]
    with pytest.raises(hmidi_bridge.InputError, match=r"measure 3.*pulse"):
        write(piece, format="midi")


def test_accuracy_on_recordings():
    pieces = {name: read(embed(recording(name), labelled_score(name), warnings=[])) for name in TAKES}
    figures = timed_agreement(pieces)
    assert (figures["root"] >= 98, figures["full"] >= 98) == (True, True), figures


@pytest.mark.parametrize(("take", "other"), list(itertools.permutations(TAKES, 2))[:9])
def test_a_recording_of_another_piece_is_refused(take, other):
    with pytest.raises(MismatchError, match="different piece"):
        embed(recording(take), labelled_score(other))
