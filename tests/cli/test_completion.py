"""The help's groups, and completion in a real bash."""

import re
import subprocess

import pytest

from hmidi_bridge.cli.main import COMMANDS
from support import program, run_cli


def test_the_help_has_every_command_once_under_a_task():
    text = run_cli("--help").out
    groups = re.findall(r"(?m)^(\w.*):\n((?:  .*\n)+)", text.partition("--version ")[2])
    names = [line[2:].split("  ")[0] for _, lines in groups for line in lines.splitlines()]
    assert (sorted(names), len(groups) > 3) == (sorted(COMMANDS), True)


def test_bash_completes_commands_options_choices_and_files(saved, tmp_path):
    for name in ("serenade.musicxml", "oh-susanna.musicxml"):
        saved(name, "")
    typed = {
        "red": "reduce",
        "train r": "reduction",
        "reduce --le": "--level",
        "reduce --level e": "easy",
        "analyze sere": "serenade.musicxml",
        "hmidi2xml a.mid --score oh": "oh-susanna.musicxml",
    }
    script = run_cli("completion", "bash").out + "\n"
    for words in typed:
        script += f"COMP_WORDS=(hmidi-bridge {words}); COMP_CWORD={len(words.split())}\n"
        script += '_shtab_hmidi_bridge; echo "${COMPREPLY[*]}"\n'
    done = subprocess.run(
        [program("bash"), saved("a.sh", script)], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.stdout.splitlines() == list(typed.values())


@pytest.mark.parametrize("shell", ["zsh", "fish", "powershell"])
def test_other_shells_get_a_script(shell):
    assert all(word in run_cli("completion", shell).out for word in ("xml2hmidi", "no-browser"))
