"""What each kind of sign sounds like."""

import io
from dataclasses import replace
from fractions import Fraction
from itertools import accumulate

import mido
import pytest

from hmidi_bridge import LimitError, Tremolo, embed, read, write
from hmidi_bridge.model.timeline import unfolded
from scores import score
from signed_scores import SIGNED, direction, lyric, ornament, signed, words
from support import harmony, midi_notes, to_midi

TRILL = ornament("<trill-mark/>")
STACCATO = "<articulations><staccato/></articulations>"


def heard(text, **more):
    return " ".join(
        f"{start}+{length}:{key}" for start, length, key, _ in midi_notes(to_midi(score(text, **more)))
    )


def keys(text, **more):
    return [key for _, _, key, _ in midi_notes(to_midi(score(text, **more)))]


def events(data, kind, *names):
    """Each with its time in quarters."""
    file = mido.MidiFile(file=io.BytesIO(data))
    return [
        (Fraction(tick, file.ticks_per_beat), *(getattr(message, name) for name in names))
        for track in file.tracks
        for tick, message in zip(accumulate(m.time for m in track), track, strict=True)
        if message.type == kind
    ]


def speeds(text, **choices):
    return {
        at: round(6e7 / tempo) for at, tempo in events(to_midi(score(text), **choices), "set_tempo", "tempo")
    }


def dynamic(name):
    return direction(f"<dynamics><{name}/></dynamics>")


def wedge(kind):
    return direction(f'<wedge type="{kind}"/>')


def test_as_written_strikes_every_note_once_on_its_tick():
    piece = read(SIGNED["musicxml"])
    data = write(piece, format="midi", as_written=True)
    written = sorted(
        (piece.quarters(n.start), piece.quarters(n.duration), n.midi, 0) for n in piece.parts[0].notes
    )
    assert [note for note in midi_notes(data) if note[0] != Fraction(59, 10)] == [n for n in written if n[1]]
    assert {velocity for _, velocity in events(data, "note_on", "velocity")} == {49, 96}
    assert len(events(data, "set_tempo")) == 1


def test_pedal_programs_lyrics_and_markers():
    data = to_midi(SIGNED["musicxml"])
    assert events(data, "control_change", "control", "value") == [(0, 64, 127), (4, 64, 0)]
    assert events(data, "program_change", "program") == [(0, 40), (4, 45), (6, 40)]
    assert events(data, "lyrics", "text") == [(0, "Hel"), (1, "lo ")]
    assert events(data, "marker", "text") == [(0, "A")]


@pytest.mark.parametrize(
    ("sign", "wanted"),
    [
        ("mordent", [64, 62, 64]),
        ("inverted-mordent", [64, 66, 64]),
        ("turn", [66, 64, 62, 64]),
        ("inverted-turn", [62, 64, 66, 64]),
        ("delayed-turn", [64, 66, 64, 62, 64]),
        ("trill-mark", [64, 66] * 3 + [64]),
    ],
)
def test_ornaments_follow_the_key(sign, wanted):
    assert keys(signed("E4", 1, ornament(f"<{sign}/>")), fifths=1) == wanted


def test_an_accidental_holds_for_ornaments_in_its_measure_and_octave():
    mordent = signed("G4", 2, ornament("<mordent/>"))
    assert keys(f"F#4:2 {mordent} | F#5:2 {mordent}") == [66, 67, 66, 67, 78, 67, 65, 67]


def test_a_trill_goes_on_through_a_tie_and_starts_from_one():
    assert heard(f"C4:1~ {signed('C4', 1 / 2, TRILL)}") == "0+9/8:60 9/8+1/8:62 5/4+1/4:60"
    tied = signed("C4", 1, TRILL + '<tied type="start"/>')
    assert keys(f"{tied} C4:1") == [60, 62] * 7 + [60]


def test_a_trill_is_slower_in_notes_at_a_fast_tempo():
    assert keys(f'<sound_tempo="200"/> {signed("C4", 1, TRILL)}') == [60, 62, 60]


def test_a_tremolo_in_a_triplet_and_one_between_two_chords():
    single = signed("C4", 2 / 3, ornament("<tremolo>1</tremolo>"), value="quarter")
    assert heard(single) == "0+1/3:60 1/3+1/3:60"
    first, second = (ornament(f'<tremolo type="{kind}">1</tremolo>') for kind in ("start", "stop"))
    pair = (
        signed("C4", 1, first, value="half")
        + signed("E4", 1, "", "<chord/>")
        + signed("G4", 1, second, value="half")
    )
    assert keys(pair) == [60, 64, 67, 60, 64, 67]


def test_endless_tremolos_are_refused_before_they_are_worked_out():
    piece = read(score("C4:4"))
    piece.parts[0].notes[0] = replace(
        piece.parts[0].notes[0], duration=480 * 900_000, tremolo=Tremolo(Fraction(1, 8))
    )
    with pytest.raises(LimitError, match=r"measure 1.*--as-written"):
        write(piece, format="midi")


def test_a_glissando_runs_to_the_next_note():
    assert heard(signed("C4", 2, '<glissando type="start"/>') + " Eb4") == "0+1:60 1+1/2:61 3/2+1/2:62 2+1:63"


def test_staccato_is_short_also_at_the_end_of_a_tie_and_accents_are_loud():
    assert heard(f"{signed('C4', 1, STACCATO)} D4:2~ {signed('D4', 1, STACCATO)}") == "0+1/2:60 1+5/2:62"
    data = to_midi(score(signed("C4", 1, "<articulations><accent/></articulations>") + " C4"))
    assert events(data, "note_on", "velocity") == [(0, 96), (1, 80)]


@pytest.mark.parametrize(
    ("grace", "notations", "wanted"),
    [
        ("<grace/>", "", "1+1/2:62 3/2+3/2:60"),
        ('<grace slash="yes"/>', "", "9/10+1/10:62 1+2:60"),
        ('<grace steal-time-previous="20"/>', "", "9/10+1/10:62 1+2:60"),
        ("<grace/>", '<slur type="stop"/>', "9/10+1/10:62 1+2:60"),
    ],
)
def test_only_an_appoggiatura_is_on_the_beat(grace, notations, wanted):
    assert heard(f"r {signed('D4', 0, notations, grace, 'eighth')} C4:2") == wanted


def test_swing_counts_from_the_downbeat_and_leaves_sixteenths_and_labels():
    text = f"{words('Swing')} [C] C4:1/2 | D4:1/2 [G] E4:1/2 F4:1/2 G4:1/4 A4:1/4 {words('Straight')} B4:1/2 C5:3/2"
    data = to_midi(score(text))
    assert [str(note[0]) for note in midi_notes(data)] == ["1/6", "1/2", "7/6", "3/2", "2", "9/4", "5/2", "3"]
    assert harmony(data, "onset") == ["0", "1"]


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("{p} {<} C4 C4 C4 C4 {!} | {f} C4", [49, 60, 72, 84, 96]),
        ("{<} C4 C4 {!} {>} C4 C4 {!} | C4", [80, 88, 96, 88, 80]),
        ("{f} {<} C4 C4 {!} {p} C4", [96, 104, 49]),
        ("{>} C4 C4 {!} C4", [80, 72, 80]),
    ],
)
def test_hairpins(text, wanted):
    signs = {
        "p": dynamic("p"),
        "f": dynamic("f"),
        "<": wedge("crescendo"),
        ">": wedge("diminuendo"),
        "!": wedge("stop"),
    }
    for name, sign in signs.items():
        text = text.replace(f"{{{name}}}", sign)
    assert [velocity for _, velocity in events(to_midi(score(text)), "note_on", "velocity")] == wanted


def test_a_ritardando_ends_at_a_tempo_and_at_a_repeat():
    found = speeds(f"C4:4 | {words('rit.')} C4:4 | {words('a tempo')} C4:4")
    assert (found[0], found[6], found[8]) == (120, 105, 120)
    assert speeds(f"C4:4 | {words('rit.')} C4:4 :) | C4:4")[8] == 120


def test_a_ritardando_is_not_played_twice():
    assert speeds(f'{words("rit.")} C4:2 <sound_tempo="100"/> C4:2') == {0: 120, 2: 100}
    once = to_midi(score(f"C4:4 | {words('rit.')} C4:4"))
    assert read(to_midi(once)).tempos == read(once).tempos


@pytest.mark.parametrize("as_written", [False, True])
def test_seconds_are_those_of_the_midi_file(as_written):
    source = score(f"[C] C4:4 | {words('molto rit.')} [F] F4:4 | [G] G4:2 [Am] A4:2 | [C] C4:4")
    midi = to_midi(source, as_written=as_written)
    lab = write(read(source), format="lab", warnings=[], as_written=as_written)
    assert lab == write(read(midi), format="lab", warnings=[])
    assert float(lab.split()[-2]) == pytest.approx(mido.MidiFile(file=io.BytesIO(midi)).length, abs=1e-4)
    target = midi if as_written else source
    assert harmony(embed(target, read(lab, format="lab"), strict=True), "onset") == harmony(source, "onset")


def test_verses_follow_the_passes_and_a_chorus_is_sung_each_time():
    def sung(*texts):
        return signed("C4", 4, "", "".join(lyric(text, verse) for verse, text in enumerate(texts, 1) if text))

    data = to_midi(
        score(
            f"(: {sung('one', 'two', 'three')} | {sung('long')} | {sung('a', 'b')} | {sung('oh')} | {sung('yes')} :)"
        )
    )
    assert "".join(text for _, text in events(data, "lyrics", "text")) == "one long a oh yes two b oh yes "
    assert [syllable.text for syllable in read(data).parts[0].notes[0].lyrics] == ["one", "three"]


def test_after_a_jump_what_is_in_force_is_said_again_and_lines_are_cut():
    clef = "<attributes><clef><sign>{}</sign></clef></attributes>"
    down, up = (direction(f'<pedal type="{kind}"/>') for kind in ("start", "stop"))
    text = f"{clef.format('G')} {down} C4:4 | (: D4:2 {up} {clef.format('F')} {words('pizz.')} {words('Swing')} E4:2 :)"
    piece = unfolded(read(score(text)))
    again = [
        (piece.quarters(m.start), piece.quarters(m.end), *m[2:5]) for m in piece.parts[0].marks + piece.marks
    ]
    assert sorted(mark for mark in again if mark[0] == 8) == [
        (8, 8, "clef", "G2", 0),
        (8, 8, "instrument", "arco", 0),
        (8, 8, "swing", "8", 50),
        (8, 10, "pedal", "", 0),
    ]


def test_a_part_that_changes_its_sound_gets_a_channel_of_its_own():
    data = to_midi(score(*["C4:4"] * 16, f"C4:2 {words('pizz.')} D4:2"))
    (channel,) = (
        channel for _, channel, program in events(data, "program_change", "channel", "program") if program
    )
    assert [key for _, _, key, own in midi_notes(data) if own == channel] == [60, 62]
