"""`dump`: a file's harmony on standard output."""

from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log
from ..options import Options
from . import arguments
from .writing import write_each


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("file", metavar="FILE", help="a file of any format")
    choices = ("text", "tsv", "csv", "lab", "json", "romantext", "sukola", "events")
    parser.add_argument("--format", choices=choices, help="default: text; events lists a MIDI file's bytes")
    parser.add_argument("-o", "--output", metavar="OUT", default="-", help="default: standard output")
    arguments.add_symbols(parser)
    arguments.add_reading(parser)
    parser.add_argument("--tree", action="store_true", help="add the key, function and degree tree")
    parser.set_defaults(in_place=False)


def _dumped(options: Options, source: Source, format: str, log: Log) -> tuple[bytes, str]:
    if format != "events":
        return conversion.render(
            conversion.parse(source, options, log), format or "text", options, log
        ), format or "text"
    from ..formats.midi.inspection import event_lines

    data = source.data if source.format == "midi" else conversion.converted(source, "midi", options, log)
    return "".join(f"{line}\n" for line in event_lines(data, log)).encode(), "tsv"


def run(args: Namespace) -> int:
    args.inputs = [args.file]
    return write_each(args, partial(_dumped, arguments.options_from(args)), (*SCORES, "midi"))
