"""MIDI files that count frames a second."""

import math
from fractions import Fraction

import pytest

import hmidi_bridge
from hmidi_bridge import InputError, embed, strip
from midi_files import SCALE, chunks, midi_file, struck, text_event, track
from support import harmony, midi_notes, run_cli, to_midi, warning_ids

CLOCKS = [(24, 4), (24, 100), (25, 40), (29, 80), (30, 10), (30, 255)]
CHORDS = {0: (62, 66, 69), 4: (62, 67, 71), 6: (61, 64, 69), 8: (62, 66, 69)}
ANALYSIS = b"m1 D: I\nm2 IV b3 V b4.33 V7\nm3 I\n"


def smpte_file(frames, ticks, tempos, rounding=round, markers=()):
    """`tempos` gives the microseconds of a quarter, by the quarter where each starts."""
    rate = (Fraction(30000, 1001) if frames == 29 else frames) * ticks

    def at(quarters):
        lengths = (tempos.get(max(t for t in (0, *tempos) if t <= q), 500_000) for q in range(quarters))
        return rounding(Fraction(sum(lengths), 10**6) * rate)

    conductor = [(at(quarter), f"FF5103{tempo:06X}") for quarter, tempo in tempos.items()]
    conductor += [(at(quarter), text_event(6, text)) for quarter, text in zip(CHORDS, markers, strict=False)]
    ends = [*list(CHORDS)[1:], 12]
    notes = [
        e for start, end in zip(CHORDS, ends, strict=True) for e in struck(at(start), at(end), *CHORDS[start])
    ]
    return midi_file(track(*conductor), track(*notes), division=(256 - frames) << 8 | ticks)


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("tempos", [{}, {0: 612_245}, {0: 705_882, 3: 431_654, 7: 909_091}])
@pytest.mark.parametrize("rounding", [round, math.floor])
def test_beats_come_from_the_tempo_events(clock, tempos, rounding):
    data = smpte_file(*clock, tempos, rounding, markers=("D", "G/D", "A/C#", "D"))
    assert harmony(data, "onset", "symbol") == [("0", "D"), ("4", "G/D"), ("6", "A/C#"), ("8", "D")]
    assert {note[:2] for note in midi_notes(to_midi(data))} == {(0, 4), (4, 2), (6, 2), (8, 4)}
    assert warning_ids(data) == ([] if tempos else ["assumed-tempo"])


@pytest.mark.parametrize("clock", CLOCKS)
@pytest.mark.parametrize("tempos", [{}, {0: 705_882, 3: 431_654, 7: 909_091}])
def test_an_analysis_goes_in_and_comes_out(clock, tempos):
    original = smpte_file(*clock, tempos)
    warnings = []
    embedded = embed(original, ANALYSIS, warnings=warnings, markers=True)
    assert harmony(embedded, "onset", "duration", "numeral") == harmony(
        ANALYSIS, "onset", "duration", "numeral"
    )
    assert {notice.id for notice in warnings} <= {"assumed-tempo"}
    assert strip(embedded) == original
    for before, after in zip(chunks(original)[1:], chunks(embedded)[1:], strict=True):
        remaining = ((tick, event) for tick, _, event in after)
        assert all((tick, event) in remaining for tick, _, event in before[:-1])


def test_a_file_is_analysed_and_stays_valid(saved, tmp_path):
    original = smpte_file(29, 80, {0: 612_245})
    assert run_cli("analyze", saved("in.mid", original), "-o", tmp_path / "out.mid").status == 0
    assert harmony(tmp_path / "out.mid", "onset", "root") == [("0", "D"), ("4", "G"), ("6", "A"), ("8", "D")]
    assert run_cli("check", tmp_path / "out.mid").status == 0
    assert strip(tmp_path / "out.mid") == original


def test_a_label_between_ticks_is_a_warning():
    warnings = []
    embed(smpte_file(24, 1, {0: 500_000}), b"m1 D: I b1.125 V\nm3 I", warnings=warnings)
    assert "rounded-time" in [notice.id for notice in warnings]


@pytest.mark.parametrize(("division", "cause"), [(0xE928, "not 23"), (0xE700, "zero ticks to a frame")])
def test_an_impossible_clock_is_refused(division, cause):
    with pytest.raises(InputError, match=cause):
        hmidi_bridge.read(midi_file(SCALE, division=division))
