"""Where results go, batches, and what goes wrong."""

import os
import shutil
import signal
import subprocess
import sys
import time

import pytest

from scores import score
from support import ST_ANNE, SUSANNA, harmony, run_cli, to_midi

COMMAND = [sys.executable, "-m", "hmidi_bridge"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and limits")


def names(folder):
    return sorted(path.name for path in folder.iterdir())


def test_results_go_beside_the_input_and_spare_the_users_own(saved, tmp_path):
    path, own = saved("my sóng.musicxml", SUSANNA.read_bytes()), saved("my sóng.mid", "mine")
    assert run_cli("xml2hmidi", path).status == 0
    assert run_cli("hmidi2xml", tmp_path / "my sóng.hmidi.mid", "--score", path).status == 0
    assert run_cli("hmidi2mei", tmp_path / "my sóng.hmidi.mid").status == 0
    assert run_cli("strip", tmp_path / "my sóng.hmidi.mid").status == 0
    assert [name[7:] for name in names(tmp_path)] == [
        ".hmidi.mei",
        ".hmidi.mid",
        ".hmidi.musicxml",
        ".mid",
        ".musicxml",
        ".stripped.mid",
    ]
    assert own.read_text() == "mine"


def test_an_input_is_replaced_only_on_request(saved):
    path = saved("a.musicxml", score("C4:4"))
    analysis = saved("a.rntxt", "m1 C: I")
    for output in (path, analysis):
        result = run_cli("embed", path, analysis, "-o", output)
        assert (result.status, "--in-place" in result.err) == (1, True)
    assert harmony(path) == []
    assert run_cli("embed", path, analysis, "--in-place").status == 0
    assert harmony(path, "numeral") == ["I"]


@pytest.mark.parametrize(
    "extension", [".MID", ".xml", ".mxl", ".mei", ".tsv", ".csv", ".json", ".rntxt", ".txt"]
)
def test_the_extension_chooses_the_output_and_content_tells_the_input(tmp_path, extension):
    assert run_cli("convert", ST_ANNE, "-o", tmp_path / f"a{extension}").status == 0
    renamed = (tmp_path / f"a{extension}").rename(tmp_path / "wrong.abc")
    assert list(dict.fromkeys(harmony(renamed, "key", "pitches", "bass"))) == list(
        dict.fromkeys(harmony(ST_ANNE, "key", "pitches", "bass"))
    )


@pytest.mark.parametrize(
    ("content", "told"),
    [
        ("", "the file is empty"),
        ("Dear diary", "line 1: the content is not MIDI"),
        ("<html></html>", "<html> is neither MusicXML nor MEI"),
        (SUSANNA.read_bytes()[:3000], "the XML is broken"),
        (score("C4:4 | D4:4").replace(b">D<", b">X<"), "measure 2, line 4: <step> is 'X'"),
        (b"PK\x03\x04 and no more", "the archive is damaged"),
        (to_midi(SUSANNA)[:300], "track 1: it claims"),
    ],
    ids=["empty", "text", "html", "cut", "step", "zip", "midi"],
)
def test_bad_input_gets_one_line_and_no_output(saved, tmp_path, content, told):
    result = run_cli("xml2hmidi", saved("bad.musicxml", content))
    assert (result.status, result.out, len(result.err.splitlines())) == (1, "", 1)
    assert result.err.startswith(f"error: {tmp_path / 'bad.musicxml'}: ")
    assert told in result.err
    assert names(tmp_path) == ["bad.musicxml"]


@pytest.mark.parametrize(
    "words",
    [
        [],
        ["nonsense"],
        ["xml2hmidi"],
        ["convert", SUSANNA],
        ["convert", SUSANNA, "-o", "a.pdf"],
        ["stats", SUSANNA, "--search", "the end"],
    ],
)
def test_bad_usage(words):
    assert run_cli(*words).status == 2


def test_strict_makes_warnings_fatal(saved, tmp_path):
    result = run_cli("xml2hmidi", saved("a.musicxml", score("[what?] C4:4")), "--strict")
    assert (result.status, "[unparsed-label]" in result.err, names(tmp_path)) == (1, True, ["a.musicxml"])


@pytest.mark.parametrize("jobs", [1, 2])
def test_a_batch_goes_on_past_a_bad_file_and_keeps_equal_names_apart(saved, tmp_path, jobs):
    for name, source in (("a/song.xml", SUSANNA), ("b/song.xml", ST_ANNE), ("b/other.MUSICXML", ST_ANNE)):
        saved(f"in/{name}", source.read_bytes())
    saved("in/a/broken.xml", "<")
    saved("in/a/._song.xml", "macOS leaves these")
    result = run_cli("xml2hmidi", tmp_path / "in", "-o", tmp_path / "out", "--jobs", jobs)
    assert (result.status, result.err.splitlines()[-1]) == (1, "4 files: 3 done (0 with warnings), 1 failed")
    assert names(tmp_path / "out") == ["a-song.mid", "b-song.mid", "other.mid"]
    assert (tmp_path / "out/b-song.mid").read_bytes() == to_midi(ST_ANNE)


def test_a_second_run_over_a_folder_leaves_the_first_runs_results_out(tmp_path):
    shutil.copy(ST_ANNE, tmp_path)
    assert run_cli("analyze", tmp_path).status == run_cli("analyze", tmp_path).status == 0
    assert names(tmp_path) == ["st-anne.hmidi.musicxml", "st-anne.musicxml"]


@posix
def test_a_terminal_shows_progress_and_ctrl_c_stops_cleanly(saved, tmp_path):
    import pty
    import termios

    for number in range(300):
        saved(f"in/{number}.musicxml", score(" | ".join(["[C] C4 D4 E4 F4"] * 100)))
    terminal, its_end = pty.openpty()
    termios.tcsetwinsize(its_end, (24, 80))
    command = [*COMMAND, "convert", tmp_path / "in", "-o", tmp_path / "out", "--format", "mei", "--jobs", "2"]
    # Tests that run in the background inherit an ignored Ctrl+C, which a terminal's command does not.
    process = subprocess.Popen(
        command,
        stderr=its_end,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    while not list(tmp_path.glob("out/*.mei")):
        assert process.poll() is None
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 130
    shown = os.read(terminal, 100_000).decode(errors="replace")
    assert ("/300" in shown, "interrupted" in shown, "Traceback" in shown) == (True, True, False)
    assert all(len(harmony(path)) == 100 for path in (tmp_path / "out").iterdir())
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_a_batch_works_where_processes_start_afresh(tmp_path):
    """As on Windows and macOS."""
    code = (
        "import multiprocessing as m, hmidi_bridge.cli.main as cli;"
        "spawn = m.get_context('spawn'); m.get_context = lambda name=None: spawn; lock = spawn.RLock(); cli.run()"
    )
    command = [sys.executable, "-c", code, "analyze", SUSANNA, ST_ANNE, "-o", tmp_path, "-j", "2", "-q"]
    done = subprocess.run(command, capture_output=True, text=True)
    assert (done.returncode, done.stderr, len(list(tmp_path.iterdir()))) == (0, "", 2)


@posix
def test_a_full_disk_leaves_the_earlier_output(saved, tmp_path):
    import resource

    earlier = saved("a.mid", "earlier")
    done = subprocess.run(
        [sys.executable, "-B", *COMMAND[1:], "xml2hmidi", SUSANNA, "-o", earlier],
        capture_output=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100)),
    )
    assert (done.returncode, b"a.mid: cannot be written" in done.stderr) == (1, True)
    assert (earlier.read_text(), names(tmp_path)) == ("earlier", ["a.mid"])


def test_a_console_that_cannot_print_a_flat(saved):
    path = saved("B♭.musicxml", score("{B♭:_vii°} C4:2 [♭?] C4:2"))
    done = subprocess.run(
        [*COMMAND, "dump", path], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert (done.returncode, b"\\u266d" in done.stderr, "♭?" in done.stdout.decode()) == (0, True, True)


def test_nothing_heavy_is_imported_for_the_main_job(tmp_path):
    command = [
        sys.executable,
        "-X",
        "importtime",
        *COMMAND[1:],
        "xml2hmidi",
        SUSANNA,
        "-o",
        tmp_path / "a.mid",
    ]
    imported = {
        line.split("|")[-1].strip()
        for line in subprocess.run(command, capture_output=True, text=True).stderr.splitlines()
    }
    assert "lxml.etree" in imported
    assert not imported & {"music21", "numpy", "mido", "tqdm", "verovio", "multiprocessing"}
