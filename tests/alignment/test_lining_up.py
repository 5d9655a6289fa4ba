import pytest

from hmidi_bridge import MismatchError, embed, read, strip, write
from lining_up_pairs import measured
from scores import score
from support import SUSANNA, harmony, shared, to_midi, without_labels

CHORDS = ["D", "Bm", "Em", "A7", "F#m", "G", "A", "D"]
TUNE = [
    "F#5:2 A5:2",
    "B5:3 F#5:1",
    "G5:2 E5:2",
    "C#5:1 E5:1 G5:2",
    "F#5:2 C#5:2",
    "B4:2 G5:2",
    "E5:3 C#5:1",
    "D5:4",
]
BACKING = [
    "D3+F#3+A3",
    "B2+D3+F#3",
    "E3+G3+B3",
    "A2+C#3+E3+G3",
    "F#2+A2+C#3",
    "G2+B2+D3",
    "A2+C#3+E3",
    "D3+F#3+A3",
]
LEAD_SHEET = score(
    " | ".join(f"[{chord}] {notes}" for chord, notes in zip(CHORDS, TUNE, strict=True)), fifths=2
)


def midi(measures, before=0):
    return strip(to_midi(score(" | ".join([*["r:4"] * before, *measures]), fifths=2)))


def backing(before=0, chords=BACKING):
    return midi([f"{chord}:4" for chord in chords], before)


def chart(first=1, chords=CHORDS):
    return ("bar,chord\n" + "".join(f"{bar},{chord}\n" for bar, chord in enumerate(chords, first))).encode()


def embedded(target, analysis, **choices):
    warnings = []
    rows = harmony(embed(target, analysis, warnings=warnings, **choices), "onset", "symbol")
    return rows, [notice.id for notice in warnings]


def from_onset(first, chords=CHORDS):
    return [(str(first + 4 * index), chord) for index, chord in enumerate(chords)]


@pytest.mark.parametrize("count", [1, 2, 4])
def test_a_count_in(count):
    assert embedded(backing(count), chart()) == (from_onset(4 * count), ["measures-shifted"])
    assert embedded(backing(count), chart(count + 1)) == (from_onset(4 * count), [])
    lab = write(read(LEAD_SHEET), format="lab")
    assert embedded(backing(count), lab) == (from_onset(4 * count), ["measures-shifted"])


def test_an_introduction_with_notes_of_its_own():
    target = backing(chords=[BACKING[5], BACKING[6], BACKING[6], *BACKING])
    assert embedded(target, chart()) == (from_onset(12), ["measures-shifted"])


@pytest.mark.parametrize(("printed", "typed"), [(0, 1), (1, 0)])
def test_a_pickup_that_only_one_side_counts(printed, typed):
    target = score(" | ".join(["A3+C#4:1", *(f"{chord}:4" for chord in BACKING)]), fifths=2, first=printed)
    rows, _ = embedded(target, chart(typed, ["A", *CHORDS]))
    assert rows == [("0", "A"), *from_onset(1)]


def test_the_tune_in_another_octave():
    lower = [measure.replace("4:", "2:").replace("5:", "3:") for measure in TUNE]
    assert embedded(midi(lower, 1), LEAD_SHEET) == (from_onset(4), ["other-octave"])


def test_the_tune_in_another_key():
    tune = "E5:2 G5:2|A5:3 E5:1|F5:2 D5:2|B4:1 D5:1 F5:2|E5:2 B4:2|A4:2 F5:2|D5:3 B4:1|C5:4"
    target = strip(to_midi(score(tune)))
    assert embedded(target, LEAD_SHEET) == (
        from_onset(0, ["C", "Am", "Dm", "G7", "Em", "F", "G", "C"]),
        ["transposed"],
    )
    assert embedded(target, LEAD_SHEET, offset=0)[0] == from_onset(0)


def test_a_backing_track():
    assert embedded(backing(), LEAD_SHEET) == (from_onset(0), ["notes-differ"])
    assert embedded(backing(2), LEAD_SHEET) == (from_onset(8), ["notes-differ", "measures-shifted"])


def test_a_chart_that_numbers_on_through_a_repeat():
    target = score("(: {}:4 | {}:4 :) | {}:4 | {}:4".format(*BACKING), fifths=2)
    played = [*CHORDS[:2], *CHORDS[:4]]
    assert embedded(target, chart(1, played)) == (from_onset(0, CHORDS[:4]), [])
    assert embedded(to_midi(target), chart(1, played)) == (from_onset(0, played), [])
    assert embedded(strip(to_midi(target)), chart(1, played)) == (from_onset(0, played), [])


def test_a_midi_file_that_plays_out_the_repeats_and_endings_of_a_chart():
    text = "(: {}:4 | {}:4 | {}:4 | (1 {}:4 1) :) | (2 {}:4 2) | {}:4 | {}:4 | {}:4".format(*BACKING)
    target = strip(to_midi(score(text, fifths=2)))
    assert embedded(target, chart()) == (from_onset(0, [*CHORDS[:4], *CHORDS[:3], *CHORDS[4:]]), [])


def test_an_offset_counts_from_the_first_whole_measure_of_a_lead_sheet():
    tune = (f"[{chord}] {notes}" for chord, notes in zip(CHORDS, TUNE, strict=True))
    with_pickup = score(" | ".join(["A4:1", *tune]), fifths=2, first=0)
    assert embedded(backing(), with_pickup) == (from_onset(0), ["notes-differ"])
    assert embedded(backing(2), with_pickup, offset=2) == (from_onset(8), [])


def test_the_chords_of_a_backing_track_go_into_the_tune():
    analysis = embed(backing(2), chart(3))
    assert embedded(without_labels(LEAD_SHEET), analysis) == (
        from_onset(0),
        ["notes-differ", "measures-shifted"],
    )


@pytest.mark.parametrize("first", [1, 17])
def test_an_excerpt_whose_numbers_start_later(first):
    target = score(" | ".join(["r:4"] * len(CHORDS)), first=17)
    assert embedded(target, chart(first)) == (from_onset(0), [])


def test_an_offset_wins_over_the_notes():
    assert embedded(backing(2), chart(), offset=2) == (from_onset(8), [])
    assert embedded(backing(2), chart(), offset=0)[0] == from_onset(0)
    rows, warnings = embedded(backing(), LEAD_SHEET, offset=-1)
    assert (rows, "label-outside" in warnings) == (from_onset(0, CHORDS[1:]), True)
    with pytest.raises(MismatchError, match="none of its labels"):
        embed(backing(), chart(), offset=50)


@pytest.mark.parametrize("format", ["musicxml", "tsv", "lab"])
def test_a_different_piece_is_refused_and_the_option_is_named(format):
    analysis = (
        SUSANNA.read_bytes() if format == "musicxml" else write(read(SUSANNA), format=format, warnings=[])
    )
    target = backing(chords=BACKING * 3)
    with pytest.raises(MismatchError, match=r"different piece.*--offset"):
        embed(target, analysis)
    assert "poor-fit" in embedded(target, analysis, offset=0)[1]


def test_real_pieces_are_found_and_told_apart():
    names = ("analysis/dev/bach-chorale-002.mxl", "analysis/dev/bach-prelude-09.mxl", "pop/dev/pop-058.mid")
    results = {
        kind: set(counts) for kind, counts in measured([shared(f"data/{name}") for name in names], 24).items()
    }
    assert results == {kind: {"right" if kind.startswith("same") else "refused"} for kind in results}
    assert len(results) == 14
