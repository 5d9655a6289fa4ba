"""`check`: whether files are valid HarmonicMIDI."""

from argparse import ArgumentParser, Namespace

from ..conversion.folders import expanded
from ..errors import InputError, Log, Notice, printable
from ..formats.midi.inspection import faults
from ..storage import files
from . import arguments
from .batch import run_each
from .console import say


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "MIDI files")


def _faults(path: str, log: Log) -> list[Notice]:
    return faults(files.read_whole(path), log)


def run(args: Namespace) -> int:
    def report(path: str, found: list[Notice]) -> None:
        for fault in found[:-1]:
            say(f"error: {InputError(fault.message, fault.place, path)}")
        if found:
            raise InputError(found[-1].message, found[-1].place, path)
        if not args.quiet:
            print(printable(f"{path}: valid"))

    return run_each(expanded(args.inputs, ["midi"]), _faults, report, args)
