"""A part of the figures in docs/reduction.md, by a scorer that we did not write."""

import runpy

import pytest

import hmidi_bridge
from support import schema_errors, shared


@pytest.fixture
def scored(tmp_path):
    scorer = runpy.run_path(str(shared("tools/score_reduction.py")))

    def figures(folder, name, **choices):
        _, source, human, melody = next(
            found for found in scorer["pieces"](shared(f"data/reduction/{folder}")) if found[0] == name
        )
        hmidi_bridge.reduce(source, path := tmp_path / "piano.musicxml", **choices)
        assert schema_errors(path.read_bytes()) == []
        read = scorer["read"]
        found = scorer["score_piece"](
            read(source),
            read(path).notes,
            human and read(human).notes,
            melody and scorer["read_melody"](melody),
        )
        assert (found["over5"], found["over10th"], found["held10th"], found["off_keys"]) == (0, 0, 0, 0)
        assert (found["invented"] <= 0.03, found["leaps"] <= 0.29, found["repeats"] <= 0.38) == (True,) * 3
        return found

    return figures


def test_a_symphony_is_near_to_its_arranger_and_each_level_is_easier(scored):
    easy, medium, full = (
        scored("dev", "beethoven-symphony5-1-exposition", level=level) for level in ("easy", "medium", "full")
    )
    assert (full["f1"] > 0.73, full["bass"] > 0.95, full["harmony"] > 0.85) == (True, True, True)
    assert easy["speed"] < 0.85 * medium["speed"] < 0.85**2 * full["speed"]


def test_the_marked_melody_of_another_composer_is_on_top(scored):
    found = scored("melody", "brahms-symphony3-3")
    assert (found["melody"] > 0.96, found["melody_top"] > 0.82) == (True, True)


def test_an_orchestra_from_midi(scored):
    found = scored("dev", "grieg-morning-mood")
    assert (found["f1"] > 0.57, found["bass"] > 0.9) == (True, True)
