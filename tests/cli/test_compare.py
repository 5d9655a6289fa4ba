import json

import pytest

from hmidi_bridge import compare, read, write
from scores import score
from support import ST_ANNE, SUSANNA, run_cli

NOTES = "{%s} C3+E4+C5:4 | {%s} F3+A4+D5:2 {%s} G3+F4+B4:2 | {%s} C3+E4+C5:4"
TEACHER = score(NOTES % ("C:_I", "ii6", "V7", "I_(PAC)"))
PUPIL = "measure,beat,numeral,cadence\n1,1,C: I,\n2,1,IV,\n2,3,V65,\n3,1,I,iac\n"


def compared(*args):
    result = run_cli("compare", *args, "--format", "json")
    assert result.status == 0, result.err
    return json.loads(result.out)


def test_a_teacher_marks_homework(saved):
    paths = saved("key.musicxml", TEACHER), saved("pupil.csv", PUPIL)
    data = compared(*paths)
    assert data["agreement"] == {
        "key": 100,
        "root": 83.3,
        "chord": 83.3,
        "bass": 83.3,
        "symbol": 66.7,
        "full": 66.7,
    }
    assert [data["cadences"][kind]["f1"] for kind in ("PAC", "IAC", "any")] == [0, 0, 100]
    assert run_cli("compare", *paths, "--format", "tsv").out.splitlines() == [
        "measure\tbeat\tquarters\treference\tother\tdiffers",
        "2\t1\t2\tC: ii6 (Dm/F)\tC: IV (F)\troot, chord",
        "2\t3\t2\tC: V7 (G7)\tC: V65 (G7/B)\tbass",
        "3\t1\t0\tPAC\tIAC\tcadence",
    ]
    assert "3 differences" in run_cli("compare", *paths).out
    assert compare(*paths) == data
    assert compared(*reversed(paths))["agreement"] == data["agreement"]


@pytest.mark.parametrize("format", ["midi", "mei", "json", "tsv", "csv", "romantext"])
@pytest.mark.parametrize("sample", [ST_ANNE, SUSANNA], ids=lambda path: path.stem)
def test_an_analysis_agrees_with_itself_in_another_format(saved, sample, format):
    other = saved(f"other.{format}", write(read(sample), format=format, warnings=[]))
    for pair in ((sample, other), (other, sample)):
        data = compared(*pair)
        assert (data["agreement"]["full"], data["differences"]) == (100, [])


def test_a_ninth_is_a_difference_but_in_no_figure():
    data = compare(score("[G7] G3:4"), score("[G9] G3:4"))
    assert (data["agreement"]["full"], data["differences"][0]["differs"]) == (100, "extensions")


def test_homework_that_stops_early_is_not_all_right(saved):
    key = saved("key.tsv", write(read(ST_ANNE), format="tsv"))
    half = saved("half.tsv", "".join(key.read_text("utf-8").splitlines(True)[:14]))
    for reference in (key, ST_ANNE):
        data = compared(reference, half)
        assert (data["quarters"], data["agreement"]["full"] < 65) == (32, True)


def test_a_class_is_marked_against_one_key(saved, tmp_path):
    key = saved("class/key.musicxml", TEACHER)
    saved("class/=Ann.csv", PUPIL)
    saved("class/Bo.musicxml", TEACHER)
    rows = [
        line.split("\t")
        for line in run_cli("compare", key, tmp_path / "class", "--format", "tsv").out.splitlines()
    ]
    assert [(row[0], row[6]) for row in rows] == [
        ("name", "full"),
        ("'=Ann", "66.7"),
        ("Bo", "100.0"),
        ("all", "83.3"),
    ]


def test_two_folders_are_paired_by_name(saved, tmp_path):
    for name in (
        "ref/a-1.musicxml",
        "ref/a-2.musicxml",
        "ref/b-1.musicxml",
        "new/a-1.hmidi.musicxml",
        "new/c.musicxml",
    ):
        saved(name, TEACHER)
    saved("new/b-1.csv", PUPIL)
    folders = tmp_path / "ref", tmp_path / "new"
    groups = compared(*folders, "--groups")["pieces"]
    assert {name: group["agreement"]["full"] for name, group in groups.items()} == {"a": 50, "b": 66.7}
    assert run_cli("compare", *folders).err.count("[nothing-to-compare]") == 2
    assert run_cli("compare", *folders, "--strict").status == 1


def test_what_cannot_be_compared_is_refused(saved, tmp_path):
    key, bare = saved("key.musicxml", TEACHER), saved("bare.musicxml", score("C4:4"))
    for args, status, told in (
        ((key, bare), 1, "bare.musicxml: there are no labels to compare"),
        ((ST_ANNE, SUSANNA), 1, "oh-susanna.musicxml"),
        ((tmp_path, key), 2, "has to be one too"),
        ((key, key, "-o", key), 1, "this is an input"),
    ):
        result = run_cli("compare", *args)
        assert (result.status, result.out, told in result.err) == (status, "", True)
