"""The manual's examples run, and its links lead somewhere."""

import doctest
import re
import shlex
import shutil

import pytest

from hmidi_bridge.cli.main import COMMANDS, command_parser
from support import ROOT, SAMPLES, harmony, run_cli

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(autouse=True)
def _beside_the_samples(tmp_path, monkeypatch):
    shutil.copytree(SAMPLES, tmp_path / "samples")
    monkeypatch.chdir(tmp_path)


def test_the_python_examples():
    text = (ROOT / "docs/api.md").read_text("utf-8").replace("```", "")
    result = doctest.DocTestRunner().run(doctest.DocTestParser().get_doctest(text, {}, "api", "api.md", 0))
    assert (result.failed, result.attempted > 10) == (0, True)


@pytest.mark.parametrize("page", ["README.md", "docs/command-line.md"])
def test_the_commands_on_the_samples(page):
    commands = re.findall(
        r"(?m)(?:^|&& )hmidi-bridge ([^#\n]*samples[^#\n]*)", (ROOT / page).read_text("utf-8")
    )
    assert len(commands) > 4
    assert {command: run_cli(*shlex.split(command)).status for command in commands} == dict.fromkeys(
        commands, 0
    )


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
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text("utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_the_recipes():
    commands = re.findall(r"(?m)^hmidi-bridge (.*)", (ROOT / "docs/recipes.md").read_text("utf-8"))
    results = {command: run_cli(*shlex.split(command)) for command in commands}
    assert (len(results) > 15, [result.err for result in results.values() if result.status]) == (True, [])
    assert harmony("restored.mid", "symbol") == harmony("song.mid", "symbol")
    assert harmony("anne.rntxt", "key", "numeral") == harmony("key.musicxml", "key", "numeral")
