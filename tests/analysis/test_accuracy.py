"""A part of each dev set, scored by `compare`, which has to give what the corpora's own scorers give."""

import json
import runpy

import pytest

from hmidi_bridge import analyze, read, write
from support import ROOT, run_cli, shared

EVALUATE = runpy.run_path(str(ROOT / "tools/evaluate.py"))


def tables(corpus, step):
    return sorted(shared(f"data/{corpus}/dev").glob("*.tsv"))[step > 1 :: step]


def measured(references, analyses, folder):
    """The figures of `compare`. The tables stay in `folder`/reference and `folder`/found."""
    for table, analysis in zip(references, analyses, strict=True):
        write(analysis, folder / "found" / table.name, warnings=[])
        (folder / "reference").mkdir(exist_ok=True)
        (folder / "reference" / table.name).write_bytes(table.read_bytes())
    return json.loads(run_cli("compare", folder / "reference", folder / "found", "--format", "json").out)


def scored_by(tool, folder):
    return runpy.run_path(str(shared(f"tools/{tool}.py")))["score"](folder / "reference", folder / "found")


def assert_calibrated(figures):
    """The mean error is weighted by time, as a thin band says little in so few pieces."""
    bands = figures["confidence"]
    error = sum(band["quarters"] * abs(band["stated"] - band["agreed"]) for band in bands)
    assert error < 5 * sum(band["quarters"] for band in bands), bands


@pytest.mark.corpus
def test_classical_scores_and_their_midi(tmp_path):
    references = tables("analysis", 1)
    scores = [read(table.with_suffix(".mxl")) for table in references]
    figures = measured(references, map(analyze, scores), tmp_path)
    found, expected = figures["agreement"], scored_by("score_analysis", tmp_path)["all"]
    assert {name: found[name] for name in expected} == pytest.approx(expected, abs=0.1)
    # AugmentedNet's figures, but for its full of 56.9.
    floors = {"key": 82.5, "root": 85.2, "chord": 78.8, "bass": 79.0, "full": 62}
    assert all(found[name] > least for name, least in floors.items()), found
    assert_calibrated(figures)
    assert all(abs(band["stated"] - band["agreed"]) < 10 for band in figures["confidence"]), figures[
        "confidence"
    ]
    heard = [analyze(EVALUATE["plain_midi"](score)) for score in scores]
    assert measured(references, heard, tmp_path)["agreement"] == pytest.approx(found, abs=3)
    right, total = map(sum, zip(*map(EVALUATE["spelling_agreement"], scores, heard), strict=True))
    assert right >= 0.98 * total


def test_baroque_to_romantic_with_cadences(tmp_path):
    references = tables("repertoire", 3)
    figures = measured(references, (analyze(table.with_suffix(".mxl")) for table in references), tmp_path)
    found, expected = figures["agreement"], scored_by("score_cadences", tmp_path)
    cadences = {kind: figures["cadences"][kind]["f1"] for kind in expected}
    assert cadences == pytest.approx(expected, abs=0.1)
    assert (found["key"] > 84, found["full"] > 66) == (True, True), found
    assert (cadences["PAC"] > 75, cadences["HC"] > 52, cadences["any"] > 67) == (True, True, True), cadences
    assert_calibrated(figures)


def test_pop(tmp_path):
    references = tables("pop", 5)
    analyses = [analyze(table.with_suffix(".mid")) for table in references]
    assert all(analysis.analyst.endswith("pop style") for analysis in analyses)
    found = measured(references, analyses, tmp_path)["agreement"]
    expected = scored_by("score_timed", tmp_path)["all"]
    assert (found["key"], found["symbol"]) == pytest.approx((expected["key"], expected["full"]), abs=0.1)
    assert (found["key"] > 85, found["symbol"] > 82) == (True, True), found
