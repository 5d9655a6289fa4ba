"""Small inputs as users write them and as the specifications allow, with their model-labelled right results.

Each case's steps are command lines, and `why` explains it.
"""

import csv
import json
import shutil
from fractions import Fraction
from pathlib import Path

import mido
import music21
import pytest

from hmidi_bridge import Key, Pitch
from support import midi_notes, run_cli

FOLDER = Path(__file__).parent
CASES = [
    pytest.param(path.parent, case, id=case["name"])
    for path in sorted(FOLDER.glob("*/cases.json"))
    for case in json.loads(path.read_text("utf-8"))
]


def sounds(names):
    return {Pitch.parse(name).pitch_class for name in names.split()}


def midi_number(name):
    return Pitch.parse(name[:-1]).midi(int(name[-1]))


def key_sound(name):
    return name and (Key.parse(name).tonic.pitch_class, Key.parse(name).is_minor)


def fits(wanted, row):
    tones = sounds(row.get("pitches", ""))
    checks = {
        "any": lambda choices: any(fits(choice, row) for choice in choices),
        "root": lambda name: sounds(name) == sounds(row.get("root", "")),
        "bass": lambda name: sounds(name) == sounds(row.get("bass", "")),
        "tones": lambda names: sounds(names) == tones - sounds(wanted.get("may", "")),
        "has": lambda names: sounds(names) <= tones,
        "lacks": lambda names: sounds(names).isdisjoint(tones),
        "key": lambda name: key_sound(name) == key_sound(row.get("key", "")),
    }
    return all(checks[name](value) for name, value in wanted.items() if name not in ("at", "may"))


def assert_chords(entries, result):
    rows = list(csv.DictReader(result.out.splitlines(), delimiter="\t", restval=""))
    for wanted in entries:
        time = Fraction(wanted["at"])
        row = next((r for r in rows if 0 <= time - Fraction(r["onset"]) < Fraction(r["duration"])), {})
        assert fits(wanted, row), (wanted, row)


def struck():
    return sorted((start, key) for start, _, key, _ in midi_notes(Path("out.mid").read_bytes()))


def timed(text, value):
    return sorted((Fraction(time), value(name)) for time, name in (word.split(":") for word in text.split()))


def assert_notes(wanted, _):
    assert struck() == timed(wanted, midi_number)


def assert_order(wanted, _):
    assert [key for _, key in struck()] == [midi_number(name) for name in wanted.split()]


def assert_struck(wanted, _):
    keys = [key for _, key in struck()]
    assert {name: min(keys.count(midi_number(name)), least) for name, least in wanted.items()} == wanted


def assert_sounding(wanted, _):
    """By a key or by the sustain pedal."""
    file = mido.MidiFile("out.mid")
    for time, names in wanted.items():
        tick, pedal, keys, ringing = 0, False, set(), set()
        for message in mido.merge_tracks(file.tracks):
            if (tick := tick + message.time) > Fraction(time) * file.ticks_per_beat:
                break
            if message.type in ("note_on", "note_off"):
                (keys.add if message.type == "note_on" else keys.discard)(message.note)
            elif message.is_cc(64):
                pedal = message.value >= 64
            ringing = keys | ringing if pedal else set(keys)
        assert ringing == set(map(midi_number, names.split()))


def assert_music21(wanted, _):
    stream = music21.converter.parse(Path("out.rntxt").read_text("utf-8"), format="romanText").flatten()
    found = [(Fraction(n.offset), n.root().pitchClass) for n in stream.getElementsByClass("RomanNumeral")]
    assert found == timed(wanted, lambda name: Pitch.parse(name).pitch_class)


def assert_warning(wanted, result):
    assert f"[{wanted}]" in result.err


CHECKS = {
    "warning": assert_warning,
    "chords": assert_chords,
    "notes": assert_notes,
    "order": assert_order,
    "struck": assert_struck,
    "sounding": assert_sounding,
    "music21": assert_music21,
}


@pytest.mark.parametrize(("folder", "case"), CASES)
def test_case(folder, case, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for step in case["steps"]:
        for word in step:
            if (folder / word).is_file():
                shutil.copy(folder / word, tmp_path)
        result = run_cli(*step)
        assert result.status == 0, result.err
    assert case["expect"]
    for name, wanted in case["expect"].items():
        CHECKS[name](wanted, result)
