"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil

import pytest

import hmidi_bridge
from hmidi_bridge.cli.main import COMMANDS, command_parser
from support import ROOT, SAMPLES, harmony, run_cli

PAGES = [ROOT / "README.md", ROOT / "NOTICE.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def _beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)


def run_commands(page, pattern):
    commands = re.findall(r"(?m)(?:^|&& )hmidi-bridge ([^#\n]*)", (ROOT / page).read_text("utf-8"))
    results = [run_cli(*shlex.split(command)) for command in commands if re.search(pattern, command)]
    assert [result.err for result in results if result.status] == []
    return results


def test_the_python_examples():
    text = (ROOT / "docs/api.md").read_text("utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "api", "api.md", 0))
    assert (result.failed, result.attempted > 10) == (0, True)


@pytest.mark.parametrize("page", ["command-line.md", "reduction.md"])
def test_the_commands_on_the_samples(page):
    assert len(run_commands(f"docs/{page}", "samples")) > 1


def test_the_readme():
    assert len(run_commands("README.md", r"samples|\.mid|\.musicxml")) > 8
    before, after = (hmidi_bridge.read(path) for path in ("samples/st-anne.mei", "anne.mei"))
    assert (harmony(after), after.trees, after.chord_table) == (
        harmony(before),
        before.trees,
        before.chord_table,
    )
    assert all((before.trees, before.chord_table))


def test_every_option_is_in_the_manual():
    manual = " ".join(page.read_text("utf-8") for page in PAGES)
    flags = {
        action.option_strings[-1]
        for name in COMMANDS
        for action in command_parser(name)._actions
        if action.option_strings
    }
    assert [flag for flag in flags if flag not in manual] == []


def test_every_warning_is_in_the_manual():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "bridge").rglob("*.py"))
    ids = set(re.findall(r'\.warn(?:_once)?\(\s*"([-\w]+)"', source))
    manual = " ".join(page.read_text("utf-8") for page in PAGES)
    assert (len(ids) > 50, [name for name in ids if f"`{name}`" not in manual]) == (True, [])


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    def leads_somewhere(name, anchor):
        target = page.parent / name if name else page
        if not (anchor and target.exists()):
            return target.exists()
        headings = re.findall(r"(?m)^#+ (.*)", target.read_text("utf-8"))
        return anchor in (re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)

    links = re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8"))
    assert [link for link in links if not leads_somewhere(*link)] == []


def test_the_recipes():
    assert len(run_commands("docs/recipes.md", "")) > 15
    assert harmony("restored.mid", "symbol") == harmony("song.mid", "symbol")
    assert harmony("anne.rntxt", "key", "numeral") == harmony("key.musicxml", "key", "numeral")
