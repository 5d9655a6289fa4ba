import csv
import io
import json

import pytest
from lxml import html

from scores import score
from support import ROOT, ST_ANNE, SUSANNA, run_cli, shared, to_midi, without_labels

MAJOR = score("{I} C4:2 {ii6} D4 {V7} G4 | {I} C4:4 | {I} C4:4")
MINOR = score("{i} A4:2 {V7} E4:2 | {i&#124;PAC} A4:4", mode="minor")


@pytest.fixture
def corpus(saved, tmp_path):
    saved("corpus/=major/a.musicxml", MAJOR)
    saved("corpus/=major/a.hmidi.mid", to_midi(MAJOR))
    saved("corpus/minor/b.mid", to_midi(MINOR))
    return tmp_path / "corpus"


def shares(*words):
    rows = json.loads(run_cli("stats", *words, "--format", "json").out)["shares"]
    return {
        (row["mode"], row["category"], row["item"]): (
            row["count"],
            row["count_percent"],
            row["duration_percent"],
        )
        for row in rows
    }


def test_shares_by_count_and_duration(corpus):
    found = shares(corpus)
    assert found["all", "chord type", "dominant seventh"] == (2, 28.57, 15)
    assert found["major", "numeral", "I"] == (2, 50, 83.33)
    assert found["minor", "function", "D"] == (1, 33.33, 25)
    assert found["all", "key", "a"] == (3, 42.86, 40)
    assert found["minor", "cadence", "PAC"][:2] == (1, 100)
    assert found["major", "two chords", "ii6 → V7"][:2] == (1, 33.33)
    assert found["all", "three chords", "i → V7 → i"][0] == 1


def test_a_score_and_its_midi_file_count_alike(saved):
    assert shares(SUSANNA) == shares(saved("a.mid", to_midi(SUSANNA)))


def test_groups_and_no_formula(corpus, monkeypatch):
    monkeypatch.chdir(corpus)
    table = run_cli("stats", "=major", "minor", "--group-by", "folder", "--format", "tsv").out
    assert {row["group"] for row in csv.DictReader(io.StringIO(table), delimiter="\t")} == {
        "'=major",
        "minor",
    }
    assert "Stephen Foster: 1 file\n" in run_cli("stats", SUSANNA, ST_ANNE, "--group-by", "composer").out


def test_unlabelled_files_are_analysed_on_request(saved):
    path = saved("a.musicxml", without_labels(ST_ANNE.read_bytes()))
    assert "--analyze finds them" in run_cli("stats", path).err
    assert shares(path, "--analyze")["all", "cadence", "PAC"][0] == 3


@pytest.mark.parametrize("query", ["ii6 V7 I", "ii⁶ – V⁷ – I", "Dm/F G7 C"])
def test_search(corpus, query):
    hits = json.loads(run_cli("stats", corpus, ST_ANNE, "--search", query, "--format", "json").out)
    assert sorted((hit["measure"], hit["beat"]) for hit in hits) == [("1", "3"), ("7", "3")]


def test_the_page_has_charts_and_keeps_names_as_text(saved, tmp_path):
    path = saved("a.musicxml", ST_ANNE.read_bytes().replace(b"William Croft", b"&lt;img src=x&gt;"))
    assert run_cli("stats", path, "--group-by", "composer", "-o", tmp_path / "s.html").status == 0
    page = html.parse(tmp_path / "s.html")
    assert (
        page.xpath("//svg[@class='heat-map']//title[starts-with(., 'I6 → IV')]/text()")
        == ["I6 → IV: 2 times"] * 2
    )
    assert page.xpath("//svg[@class='bars']") and not page.xpath("//img | //script")


def test_the_worked_example_in_the_docs():
    text = (ROOT / "docs/command-line.md").read_text("utf-8")
    for name, pattern in (("Mozart", "*/mozart-*.tsv"), ("Schubert", "*/song-schubert-*.tsv")):
        found = shares(*shared("data/analysis").glob(pattern))
        figures = (
            found["all", "chord type", kind][1]
            for kind in ("major", "minor", "dominant seventh", "diminished seventh")
        )
        assert f"| {name}, here | " + " | ".join(f"{figure:.1f}" for figure in figures) in text
