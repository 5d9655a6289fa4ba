"""Models from a user's own pairs, and their files."""

import json
from dataclasses import replace

import pytest

import hmidi_bridge
from hmidi_bridge.model.timeline import rearranged
from support import SERENADE, ST_ANNE, run_cli

SOURCE = hmidi_bridge.read(SERENADE)
CELLO = replace(SOURCE, parts=SOURCE.parts[4:])


def moved(piece, semitones):
    notes = [replace(note, midi=note.midi + semitones, pitch=None) for note in piece.parts[0].notes]
    return replace(piece, parts=[replace(piece.parts[0], notes=notes)])


@pytest.fixture
def pairs(saved, tmp_path):
    def folder(**pianos):
        for name, piano in pianos.items():
            saved(f"pairs/{name}.ensemble.musicxml", SERENADE.read_bytes())
            hmidi_bridge.write(piano, tmp_path / f"pairs/{name}.piano.mid", warnings=[], as_written=True)
        return tmp_path / "pairs"

    return folder


def keys(piece):
    return {(note.start / piece.resolution, note.midi) for part in piece.parts for note in part.notes}


def test_a_model_of_few_features_learns_the_arranger_s_choice(pairs, tmp_path):
    model = tmp_path / "bass.json"
    result = run_cli("train", "reduction", pairs(a=CELLO), "-o", model, "--features", "bassline,StrongBeats")
    assert "learned from 1 pair" in result.err
    assert json.loads(model.read_bytes())["features"] == ["StrongBeats", "BassLine"]
    found = keys(hmidi_bridge.reduce(SERENADE, model=model))
    assert {time for time, _ in keys(CELLO) if time % 1 == 0} <= {time for time, _ in found}
    assert max(key for _, key in found) < 70


def test_training_onward_moves_towards_the_example_and_is_repeatable(pairs, saved):
    sparse = replace(SOURCE, parts=[SOURCE.parts[index] for index in (0, 1, 4)])
    folder = pairs(a=sparse)
    model = hmidi_bridge.train_reduction(folder)
    assert hmidi_bridge.train_reduction([folder]) == model
    usual, own = (keys(hmidi_bridge.reduce(SERENADE, model=m)) for m in (None, saved("model.json", model)))
    assert len(own - keys(sparse)) < len(usual - keys(sparse)) / 2
    assert len(own & keys(sparse)) > 0.9 * len(keys(sparse))


@pytest.mark.parametrize(
    ("piano", "told"),
    [
        (moved(CELLO, 1), "1 semitones higher"),
        (rearranged(SOURCE, [7, *range(8)]), "starts 4 quarters later"),
        (hmidi_bridge.read(ST_ANNE), "another piece"),
    ],
    ids=["transposed", "late", "another"],
)
def test_a_pair_that_does_not_line_up_is_named_and_explained(pairs, tmp_path, piano, told):
    command = ("train", "reduction", pairs(bad=piano), "-o", tmp_path / "m.json", "--features", "BassLine")
    alone = run_cli(*command)
    assert (alone.status, "bad.piano.mid" in alone.err, told in alone.err) == (1, True, True), alone.err
    pairs(good=CELLO)
    beside = run_cli(*command)
    assert (beside.status, told in beside.err, "pair-left-out" in beside.err) == (0, True, True)


def test_files_without_a_partner_are_named(pairs, saved, tmp_path):
    saved("pairs/lone.ensemble.musicxml", SERENADE.read_bytes())
    with pytest.raises(hmidi_bridge.InputError, match="there is no pair"):
        hmidi_bridge.train_reduction(tmp_path / "pairs")
    warnings = []
    hmidi_bridge.train_reduction(pairs(a=CELLO), features="BassLine", warnings=warnings)
    assert [(w.id, "lone.ensemble" in w.file) for w in warnings] == [("pair-left-out", True)]


def test_a_melody_s_table_as_a_spreadsheet_saves_it(pairs, saved):
    folder = pairs(a=SOURCE)
    saved("pairs/a.melody.tsv", "onset\tpitch\n0\t79\n1.5\t78\n")
    model = hmidi_bridge.train_reduction(folder)
    saved("pairs/a.melody.tsv", "Onset;Pitch;\r\n0;79;\r\n1,5;78;\r\n;;\r\n".encode("utf-16"))
    assert hmidi_bridge.train_reduction(folder) == model
    saved("pairs/a.melody.tsv", "onset\tpitch\n0\tG5\n")
    with pytest.raises(hmidi_bridge.InputError, match=r"a\.melody\.tsv.*line 2"):
        hmidi_bridge.train_reduction(folder)


MODEL = {
    "format": "hmidi-bridge reduction model",
    "version": 1,
    "features": ["BassLine"],
    "division": 1,
    "keep": [{"weights": [[9]], "bias": [-4]}],
}


@pytest.mark.parametrize(
    ("change", "told"),
    [
        ({"format": "other"}, "no whole reduction model"),
        ({"version": 2}, "needs a newer"),
        ({"features": ["Loudness"]}, "no feature 'Loudness'"),
        ({"keep": [{"weights": [[9], [1]], "bias": [0]}]}, "damaged"),
        ({"keep": [{"weights": [["x"]], "bias": [0]}]}, "damaged"),
        ({"keep": [{"weights": [[float("nan")]], "bias": [0]}]}, "damaged"),
    ],
)
def test_a_damaged_model_is_refused(saved, change, told):
    assert hmidi_bridge.reduce(SERENADE, model=saved("whole.json", json.dumps(MODEL))).parts
    with pytest.raises(hmidi_bridge.InputError, match=rf"m\.json.*{told}"):
        hmidi_bridge.reduce(SERENADE, model=saved("m.json", json.dumps(MODEL | change)))
