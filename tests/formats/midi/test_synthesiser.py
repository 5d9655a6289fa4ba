"""Which notes are drums, by General MIDI, GM2, GS and XG."""

import pytest

import hmidi_bridge
from hmidi_bridge import embed, strip
from midi_files import midi_file, struck, track
from support import shared, warning_ids


def exclusive(text):
    return f"F0{len(bytes.fromhex(text)) + 1:02X}{text}F7"


def roland(text):
    return exclusive(f"41104212{text}{-sum(bytes.fromhex(text)) % 128:02X}")


GS, XG, GM = roland("40007F00"), exclusive("43104C00007E00"), exclusive("7E7F0901")


def kinds(source):
    parts = hmidi_bridge.read(source).parts
    notes = sorted((note.start, part.percussion) for part in parts for note in part.notes)
    return "".join("d" if drums else "p" for _, drums in notes)


@pytest.mark.parametrize(
    ("channel", "at_first", "later", "wanted"),
    [
        (0, [], [], "pp"),
        (9, [], [], "dd"),
        (9, ["B90000", "C900"], [], "dd"),
        (9, [GS, "B90000", "C910"], [], "dd"),
        (0, [GS, roland("40111501")], [], "dd"),
        (8, [roland("40191502"), "B80000", "C800"], [], "dd"),
        (15, [GS], [roland("401F1502")], "pd"),
        (9, [GS, roland("40101500")], [], "pp"),
        (9, [roland("40101500")], [GS], "pd"),
        (4, [GS, roland("40100204")], [], "dd"),
        (2, [GS, "B2007F", "C200"], [], "pp"),
        (2, [XG, "B2007F", "C200"], ["B20000", "C200"], "dp"),
        (2, ["B2007E", "C200"], [GM], "dp"),
        (9, [XG, "B90000", "C900"], ["B9007F", "C900"], "pd"),
        (10, [XG, exclusive("43104C080A0702")], [exclusive("43104C080A0700")], "dp"),
        (9, [XG, exclusive("43104C08090700")], [], "pp"),
        (5, [XG, exclusive("43104C0805017F0000")], [], "dd"),
        (10, ["BA0078", "CA00"], ["BA0079", "CA00"], "dp"),
        (9, ["B90079", "C900"], ["B90078", "C900"], "pd"),
    ],
)
@pytest.mark.parametrize("layout", ["one track", "settings first", "settings last"])
def test_drums_by_the_settings_in_force(channel, at_first, later, wanted, layout):
    settings = [(0, event) for event in at_first] + [(96, event) for event in later]
    notes = struck(0, 96, 38, channel=channel) + struck(96, 192, 42, channel=channel)
    tracks = {"one track": [settings + notes], "settings first": [settings, notes]}.get(
        layout, [notes, settings]
    )
    data = midi_file(*(track(*events) for events in tracks))
    assert kinds(data) == wanted
    assert strip(embed(data, b"m1 D: I", warnings=[])) == data


def test_each_port_has_its_own_synthesiser():
    first = track((0, "FF210100"), (0, "B0007F"), *struck(0, 96, 38))
    assert kinds(midi_file(first, track((0, "FF210101"), *struck(96, 192, 60)))) == "dp"


@pytest.mark.parametrize("name", ["sysex-gs-40-1x-15-drum-part-change", "control-00-20-bank-select"])
def test_files_that_say_what_must_be_heard(name):
    assert kinds(shared(f"data/smf/test-{name}.mid")) == "ddddpppp"


def test_all_notes_off_ends_the_notes_of_its_channel():
    data = midi_file(track((0, "903C40"), (0, "913C40"), (96, "B07B00"), (384, "813C00")))
    assert [part.notes[0].duration for part in hmidi_bridge.read(data).parts] == [96, 384]


@pytest.mark.parametrize(
    ("settings", "is_shifted"),
    [
        (["B06500", "B06402", "B00642"], True),
        (["B06500", "B06402", "B0064C"], False),
        (["B06500", "B06400", "B00602"], False),
        (["B06500", "B06402", "B06301", "B06208", "B00642"], False),
        ([exclusive("7F7F0404003F")], True),
        ([roland("40111643")], True),
        ([exclusive("43104C0800083B")], True),
        ([exclusive("43104C0801083B")], False),
    ],
)
def test_a_channel_that_sounds_in_another_key_is_a_warning(settings, is_shifted):
    data = midi_file(track(*((0, event) for event in settings), *struck(0, 96, 60)))
    assert warning_ids(data) == ["channel-transposed"] * is_shifted
