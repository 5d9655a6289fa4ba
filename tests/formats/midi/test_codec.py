import pytest
from hypothesis import given
from hypothesis import strategies as st

import hmidi_bridge
from hmidi_bridge import InputError, Pitch
from hmidi_bridge.formats.midi import codec
from hmidi_bridge.formats.midi.smf import meta, quantity, read_quantity
from midi_files import TAG, midi_file
from scores import score
from support import harmony, run_cli, to_midi, warning_ids

notes = st.builds(Pitch, st.integers(0, 6), st.integers(-1, 1))
names = st.text(st.characters(min_codepoint=32, max_codepoint=126), max_size=20)
steps = st.lists(st.integers(0, 24), max_size=7).map(tuple)
messages = st.one_of(
    st.sampled_from([codec.Tag(), codec.ChordSection(), codec.KeyChange(), codec.ScaleKey()]),
    st.builds(codec.ChordSection, notes, st.integers(0, 255), st.none() | st.integers(0, 6)),
    st.builds(codec.Function, st.integers(0, 6)),
    st.builds(codec.Enharmonic, st.integers(-3, 3)),
    st.builds(codec.KeyChange, st.integers(-7, 7), st.booleans()),
    st.builds(codec.ChordType, st.integers(17, 255), steps, names),
    st.builds(codec.Scale, st.integers(0, 255), steps, names),
    st.builds(codec.ScaleKey, notes, st.integers(0, 255)),
)


@pytest.mark.parametrize(
    ("message", "expected"),
    [
        (codec.ChordType(17, (1, 2, 1, 3, 1)), "FF 68 08 54 11 01 02 01 03 01 FF"),
        (codec.Scale(0, (1, 2, 2, 2, 1, 2, 2)), "FF 68 0A 64 00 01 02 02 02 01 02 02 FF"),
        (codec.Tag(), "FF 68 06 00 68 6D 69 64 69"),
        (codec.ChordSection(Pitch(6, -1), 4, 1), "FF 68 04 01 26 04 01"),
        (codec.KeyChange(-3, True), "FF 68 03 04 FD 01"),
        (codec.Enharmonic(-1), "FF 68 02 03 FF"),
    ],
)
def test_the_bytes_of_the_definition(message, expected):
    assert meta(0x68, codec.encode(message)) == bytes.fromhex(expected)


@given(messages)
def test_every_message_comes_back(message):
    decoded = codec.decode(codec.encode(message))
    assert (type(decoded), decoded) == (type(message), message)


@given(st.binary(max_size=12))
def test_any_payload_is_decoded_or_refused(payload):
    try:
        message = codec.decode(payload)
    except InputError as error:
        assert error.cause
    else:
        assert codec.encode(message)[0] == payload[0]


@given(st.integers(0, 0x0FFFFFFF))
def test_variable_length_quantities(value):
    assert read_quantity(quantity(value), 0) == (value, len(quantity(value)))


def test_another_programs_file_with_its_own_type_byte_order_and_no_carriers():
    data = midi_file(
        "00 FF7006 00686D696469  00 FF7008 5411 0102010301FF  00 FF700A 6400 01020202010202FF"
        "00 FF7002 0200  00 FF7003 010201  00 FF7003 650200  00 FF7002 03FF 00 903D40"
        "60 FF7004 01 00 11 01  60 803D00  00 FF7001 01  00 FF7001 04  60 FF0100"
    )
    assert harmony(data, "onset", "duration", "key", "pitches", "bass", "function") == [
        ("0", "1", "e phrygian", "E G B", "E", "T"),
        ("1", "1", "e phrygian", "C Db Eb E G Ab", "Db", ""),
    ]
    assert str(hmidi_bridge.read(data).parts[0].notes[0].pitch) == "Db"


def test_chords_outside_the_seventeen_are_declared_in_stacked_order():
    data = to_midi(score("[C9] C4:2 [Caug7] C4:2 | [Cmaj7#5] C4:4"), plain=True)
    assert bytes.fromhex("54 11 04030304 FF") + b"9" in data
    assert bytes.fromhex("54 12 040402 FF") + b"aug7" in data
    assert bytes.fromhex("FF 68 04 01 00 09 00") in data
    assert b"hdetail" not in data


def test_the_eight_events_hold_the_nearest_thing():
    source = score("[F##m/B] C4:2 [N.C.] C4:2 | {V7/V} C4:4")
    assert harmony(to_midi(source), "symbol") == ["F##m/B", "N.C.", "D7"]
    assert harmony(to_midi(source, plain=True), "root", "bass", "function") == [
        ("G", "G", "S"),
        ("", "", ""),
        ("D", "D", "S"),
    ]


def test_detail_is_dropped_where_another_program_changed_the_chord():
    data = to_midi(score("[CΔ7] C4:4 | [G7] G4:4")).replace(
        bytes.fromhex("FF6804 01 00 07"), bytes.fromhex("FF6804 01 05 01")
    )
    assert harmony(data, "symbol") == ["Am", "G7"]
    assert warning_ids(data) == ["stale-detail"]


@pytest.mark.parametrize(
    ("events", "told"),
    [
        ("00 903C40 60 803C00", "track 1, tick 0: there is no HarmonicMIDI extension tag"),
        (f"00 FF6803 010000 {TAG}", "tick 0: the extension tag must stand at tick 0, before"),
        (f"{TAG} 60 FF6803 010011", "tick 96: chord type 17 is used but not declared"),
        (f"{TAG} 00 FF6803 650003", "tick 0: scale 3 is used but not declared"),
        (f"{TAG} 00 FF6803 010011 00 FF6804 541104FF", "must stand at tick 0, before any chord section"),
        (f"{TAG} 10 FF6802 0301 00 903E40", "tick 16: impossible spelling"),
        (f"{TAG} 20 FF6802 0100", "tick 32: the payload of the chord section is too short"),
        (f"{TAG} 00 FF6803 013700", "37 is not a note"),
        (f"{TAG} 00 FF6804 01000003", "has no inversion 3"),
        (f"{TAG} 05 FF6802 0204", "a harmonic function stands where no section starts"),
    ],
)
def test_check_names_track_tick_and_cause(saved, events, told):
    result = run_cli("check", saved("bad.mid", midi_file(events)))
    assert result.status == 1
    assert "bad.mid: track 1" in result.err
    assert told in result.err


def test_an_unknown_subtype_is_reported_and_kept(saved):
    data = midi_file(f"{TAG} 00 903C40 30 FF6803 7A0102 30 803C00")
    result = run_cli("check", saved("later.mid", data))
    assert (result.status, "subtype 7A" in result.err) == (0, True)
    assert bytes.fromhex("FF6803 7A0102") in hmidi_bridge.embed(data, b"m1 C: I", warnings=[])
