"""The entry point. Only the chosen command's module is imported, which keeps the start quick."""

import argparse
import gc
import io
import os
import sys
from importlib import import_module

from ..errors import UsageError
from ..version import __version__
from .console import describe, say

COMMANDS = {
    "xml2hmidi": ("convert", "turn MusicXML scores into MIDI files that carry their harmony"),
    "hmidi2xml": ("convert", "write a MIDI file's harmony into a MusicXML score, or make a new score"),
    "mei2hmidi": ("convert", "turn MEI files into MIDI files that carry their harmony"),
    "hmidi2mei": ("convert", "write a MIDI file's harmony into an MEI file, or make a new one"),
    "convert": ("convert", "convert between any two formats"),
    "embed": ("embed", "add an analysis to an existing MIDI, MusicXML or MEI file"),
    "strip": ("strip", "remove HarmonicMIDI from MIDI files"),
    "dump": ("dump", "print the harmony of a file"),
    "check": ("check", "validate HarmonicMIDI files"),
    "analyze": ("analyze", "find chords, keys, Roman numerals and cadences"),
    "compare": ("compare", "set two analyses of a piece side by side, or two folders of them"),
    "train analysis": ("train_analysis", "learn an analyser model from labelled scores and MIDI files"),
    "reduce": ("reduce", "arrange an ensemble score for piano"),
    "train reduction": ("train_reduction", "learn a reduction model from ensemble and piano scores"),
    "stats": ("stats", "count chords, keys and progressions in a corpus, or search it"),
    "view": ("view", "write a web page that shows and plays a piece with its harmony"),
    "serve": ("serve", "open a page in your browser to view, analyse and reduce; also a web API"),
    "install-plugin": ("install_plugin", "install, update or remove the MuseScore plugin"),
    "completion": ("completion", "print the script that completes these commands in your shell"),
    "plugin": ("plugin", "answer a request of the MuseScore plugin"),
}
_TASKS = {
    "without a terminal": ("serve", "install-plugin"),
    "move harmony between files": (
        "xml2hmidi",
        "hmidi2xml",
        "mei2hmidi",
        "hmidi2mei",
        "convert",
        "embed",
        "strip",
    ),
    "analyse": ("analyze", "compare", "train analysis"),
    "reduce for piano": ("reduce", "train reduction"),
    "look at files": ("view", "dump", "stats", "check"),
    "for other programs": ("completion", "plugin"),
}
_INTERRUPTED = 130


def command_parser(name: str) -> argparse.ArgumentParser:
    module_name, summary = COMMANDS[name]
    module = import_module(f"{__package__}.{module_name}")
    parser = argparse.ArgumentParser(prog=f"hmidi-bridge {name}", description=summary, allow_abbrev=False)
    module.configure(parser, name)
    parser.add_argument("--strict", action="store_true", help="treat warnings as errors")
    parser.add_argument("-q", "--quiet", action="store_true", help="print errors only")
    parser.set_defaults(run=module.run)
    return parser


def _top_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="hmidi-bridge",
        description="Move chords, keys and Roman numerals between MusicXML, MEI, MIDI and MuseScore.",
        epilog="\n".join(
            f"{task}:\n" + "".join(f"  {name:17}{COMMANDS[name][1]}\n" for name in names)
            for task, names in _TASKS.items()
        ),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=f"hmidi-bridge {__version__}")
    parser.add_argument(
        "command", metavar="COMMAND", choices=COMMANDS, help="see below; each has its own --help"
    )
    parser.add_argument("arguments", metavar="...", nargs=argparse.REMAINDER)
    return parser


def _command_of(argv: list[str]) -> str:
    """A command is one word or two."""
    for name in (" ".join(argv[:2]), *argv[:1]):
        if name in COMMANDS and name.split() == argv[: len(name.split())]:
            return name
    if argv[:1] == ["train"]:
        kinds = {name[6:]: summary for name, (_, summary) in COMMANDS.items() if name.startswith("train ")}
        parser = argparse.ArgumentParser(
            prog="hmidi-bridge train", description="train a model on your own files"
        )
        help = (
            "; ".join(f"{kind}: {summary}" for kind, summary in kinds.items()) + "; each has its own --help"
        )
        parser.add_argument("kind", choices=kinds, help=help)
        parser.parse_args(argv[1:2])
    return str(_top_parser().parse_args(argv).command)


def main(argv: list[str]) -> int:
    """Run a command and return its exit status."""
    try:
        name = _command_of(argv)
        args = command_parser(name).parse_intermixed_args(argv[len(name.split()) :])
        return int(args.run(args))
    except SystemExit as stop:
        return int(stop.code or 0)
    except KeyboardInterrupt:
        say("interrupted; files that were finished are kept")
        return _INTERRUPTED
    except BrokenPipeError:
        # The reader, such as `head`, has seen enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except Exception as error:
        say(f"error: {describe(error)}")
        return 2 if isinstance(error, UsageError) else 1


def run() -> None:
    # Our matrices are too small to gain from threads, and our objects form no cycles worth hunting.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(1_000_000, 20, 20)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    status = main(sys.argv[1:])
    try:
        if sys.stdout:
            sys.stdout.flush()
    except BrokenPipeError:
        pass
    except OSError as error:
        if not status:
            say(f"error: standard output: cannot be written: {error.strerror}")
        status = status or 1
    if "multiprocessing" in sys.modules:
        # On macOS its locks must be given back, or it complains of a leak.
        sys.exit(status)
    # Every file is closed by now, and Python would take a twentieth of a short job to put itself away.
    os._exit(status)
