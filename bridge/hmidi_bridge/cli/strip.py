"""`strip`: a MIDI file as it was before we added to it."""

from argparse import ArgumentParser, Namespace

from ..conversion import Source
from ..errors import Log
from ..formats.midi.embed import strip
from . import arguments
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    arguments.add_inputs(parser, "MIDI files")
    arguments.add_output(parser, formats=False)
    parser.set_defaults(mark=".stripped")


def _stripped(source: Source, format: str, log: Log) -> tuple[bytes, str]:
    return strip(source.data, log), "midi"


def run(args: Namespace) -> int:
    return write_each(args, _stripped, ["midi"])
