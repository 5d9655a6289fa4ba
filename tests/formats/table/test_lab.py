import io

import mido
import mir_eval
import pytest

from hmidi_bridge import InputError, embed, read, strip, write
from scores import score
from support import SUSANNA, harmony, to_midi, warning_ids

SHORTHANDS = "maj min dim aug 7 maj7 min7 dim7 hdim7 minmaj7 maj6 min6 9 maj9 min9 sus2 sus4 11 13 1 5"
LABELS = [f"Eb:{name}" for name in SHORTHANDS.split()]
LABELS += ["F#", "B/3", "A/9", "D:min7/b7", "G:sus4(b7,9)", "C:maj(*5)/2", "Ab:(1,b3,#11)", "N"]
SLOWING = (
    '(: <sound_tempo="60"/> [F] F4+A4:4 | (1 [C7] E4+Bb4:4 1) :) | (2 <sound_tempo="30"/> [Bb] D4+Bb4:4 2)'
)


def chords(source):
    return " ".join(f"{onset}:{symbol}" for onset, symbol in harmony(source, "onset", "symbol"))


def loaded(data):
    intervals, labels = mir_eval.io.load_labeled_intervals(io.StringIO(data.decode()))
    return [(*map(float, times), label) for times, label in zip(intervals, labels, strict=True)]


def sound(label):
    root, tones, bass = mir_eval.chord.encode(label, reduce_extended_chords=True)
    return (
        None if root < 0 else ({(root + step) % 12 for step in range(12) if tones[step]}, (root + bass) % 12)
    )


def test_labels_mean_what_they_do_in_mir_eval_when_read_and_when_written():
    data = "".join(
        f"{index * 1.234:.3f} {(index + 1) * 1.234:.3f} {label}\n" for index, label in enumerate(LABELS)
    )
    piece = read(data.encode())
    ours = [
        s.chord and ({*s.chord.pitch_classes, s.chord.bass.pitch_class}, s.chord.bass.pitch_class)
        for s in piece.sections
    ]
    assert (ours, piece.warnings) == (list(map(sound, LABELS)), [])
    again, given = loaded(write(piece, format="lab")), loaded(data.encode())
    assert [(*row[:2], sound(row[2])) for row in again] == [(*row[:2], sound(row[2])) for row in given]


def test_a_score_is_written_as_it_is_played():
    piece = read(score(SLOWING))
    rows = loaded(write(piece, format="lab"))
    assert rows == [(0, 4, "F:maj"), (4, 8, "C:7"), (8, 12, "F:maj"), (12, 20, "Bb:maj")]
    assert rows[-1][1] == pytest.approx(
        mido.MidiFile(file=io.BytesIO(to_midi(score(SLOWING)))).length, abs=0.1
    )
    assert loaded(write(piece, format="lab", repeats=False))[-1] == (8, 16, "Bb:maj")


def test_what_is_not_known_is_x_and_what_is_lost_is_said():
    warnings = []
    data = write(read(score("C4:4 | {C:_I} C4:2 [N.C.] r:2")), format="lab", warnings=warnings)
    assert [row[2] for row in loaded(data)] == ["X", "C:maj", "N"]
    assert [notice.id for notice in warnings] == ["detail-lost"]


@pytest.mark.parametrize(
    "text",
    [
        "0.0 4.0 F:maj\n4.0 8.0 C:7\n8.0 12.0 F:maj\n12.0 20.0 Bb:maj",
        "0 4 F\n4 8 C:7\n8 12 F\n12 20 Bb",
        "# chords\n0.000000e+00  4.0\tF:maj\n4.0 8.0 C:7\n8.0\t12.0 F:maj\n1.2e1 2e1 Bb:maj",
        '0.046439909,"F"\n3.947392290,"C7"\n8.034104308,"F"\n11.981496598,"Bb"',
        '"song.wav",0.0,"F"\n,4.0,"C7"\n,8.0,"F"\n,12.0,"Bb"',
        '0.0\t4.0\t"F"\n4.0\t8.0\t"C7"\n8.0\t12.0\t"F"\n12.0\t12.0\t"Bb"',
        "0.0,1,4.0,F\n4.0,2,4.0,C7\n8.0,1,4.0,F\n12.0,3,8.0,Bb",
        "0.0,4.0,F\n4.0,4.0,C7\n8.0,4.0,F\n12.0,8.0,Bb",
        "0,000000\t0,000000\tF\n\\\t220,5\t880,0\n4,000000\t4,000000\tC7\n8,0\t8,0\tF\n12,0\t12,0\tBb",
        "TIME,VALUE,DURATION,LABEL\n0.0,1,4.0,F\n4.0,2,4.0,C7\n8.0,1,4.0,F\n12.0,3,8.0,Bb",
        "Start (s);End (s);Chord\n0;4;F\n4;8;C7\n8;12;F\n12;20;Bb",
        "time,chord\n0:00,F\n0:04,C7\n0:08,F\n0:12,Bb",
    ],
)
def test_what_tools_export_goes_in_by_the_tempos_and_the_playing_order(text):
    target = score(SLOWING.replace("[F]", "").replace("[C7]", "").replace("[Bb]", ""))
    warnings = []
    in_score = embed(target, text.encode(), warnings=warnings)
    assert harmony(in_score, "onset", "duration", "symbol") == [
        ("0", "4", "F"),
        ("4", "4", "C7"),
        ("8", "4", "Bb"),
    ]
    assert chords(embed(to_midi(target), text.encode(), warnings=warnings)) == "0:F 4:C7 8:F 12:Bb"
    assert warnings == []


def test_a_lead_sheet_comes_back_into_its_midi_file():
    played = to_midi(SUSANNA)
    lab = write(read(played), format="lab")
    assert chords(embed(strip(played), lab, strict=True)) == chords(played)


def test_x_and_a_gap_end_the_chord_before():
    data = b"0.0 1.0 C:maj\n1.0 2.0 X\n2.0 3.0 G:maj\n4.0 5.0 N\n"
    assert harmony(data, "onset", "duration", "symbol") == [
        ("0", "2", "C"),
        ("4", "2", "G"),
        ("8", "2", "N.C."),
    ]


def test_measures_that_are_made_up_are_named():
    warnings = []
    write(read(b"0.0 1.0 C:maj\n"), format="tsv", warnings=warnings)
    assert [notice.id for notice in warnings] == ["assumed-tempo"]


def test_chordino_means_b_natural():
    data = b'0.0,"N"\n0.5,"F"\n1.5,"B"\n2.5,"C7"\n'
    assert (harmony(data, "root"), warning_ids(data)) == (["", "F", "B", "C"], [])


def test_labels_that_overlap_are_named():
    assert warning_ids(b"0.0 3.0 C:maj\n2.0 4.0 G:maj\n4.0 5.0 C:maj\n") == ["conflicting-labels"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("0.0 2.0 C\n2.0 4.0 F\n4.0 3.0 G", "line 3: the label ends before"),
        ('"a.wav",0.0,"C"\n"b.wav",0.0,"F"', "line 2: .*another recording"),
        ("FRAME,LABEL\n0,C\n88200,F", "not in seconds"),
        ("0 20000000 C\n20000000 40000000 F", "line 1: .*not a time in seconds"),
    ],
)
def test_bad_times_are_refused(text, message):
    with pytest.raises(InputError, match=message):
        read(text.encode())
