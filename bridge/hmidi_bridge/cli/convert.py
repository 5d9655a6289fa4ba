"""`convert`, and the four commands that name their formats."""

from argparse import ArgumentParser, Namespace
from functools import partial

from .. import conversion
from ..conversion import Source
from ..conversion.folders import SCORES
from ..errors import Log, UsageError
from ..options import Options
from . import arguments
from .writing import write_each

_ENDS = {
    "xml2hmidi": ("scores", ("musicxml", "mxl", "musescore", "kern", "abc"), "midi"),
    "mei2hmidi": ("MEI files", ("mei",), "midi"),
    "hmidi2xml": ("MIDI files", ("midi",), "musicxml"),
    "hmidi2mei": ("MIDI files", ("midi",), "mei"),
    "convert": ("files of any format", (*SCORES, "midi", "romantext"), ""),
}


def configure(parser: ArgumentParser, name: str) -> None:
    what, found_in_folders, usual_format = _ENDS[name]
    arguments.add_inputs(parser, what)
    arguments.add_output(parser)
    if name.startswith("hmidi2"):
        parser.add_argument("--score", help="the score to write into; without it a new one is made")
        arguments.add_lining_up(parser)
    arguments.add_reading(parser)
    if usual_format in ("", "midi"):
        arguments.add_midi(parser)
    if usual_format != "midi":
        arguments.add_score(parser)
    arguments.add_trees(parser)
    parser.set_defaults(found_in_folders=found_in_folders, usual_format=usual_format, score=None)


def _converted(options: Options, usual: str, source: Source, format: str, log: Log) -> tuple[bytes, str]:
    format = format or usual
    if not format:
        raise UsageError("give the result's format with --format")
    return conversion.converted(source, format, options, log), format


def _into_score(
    options: Options, usual: str, score: str, source: Source, format: str, log: Log
) -> tuple[bytes, str]:
    target = conversion.editable(conversion.load(score), options, log)
    own = conversion.own_format(target)
    format = format or (own if conversion.same_family(own, usual) else usual)
    return conversion.embedded(target, conversion.parse(source, options, log), format, options, log), format


def run(args: Namespace) -> int:
    if not (args.usual_format or args.format or args.output):
        raise UsageError("give the result with -o, or its format with --format")
    options = arguments.options_from(args)
    if args.score is None:
        return write_each(args, partial(_converted, options, args.usual_format), args.found_in_folders)
    if len(args.inputs) > 1 and args.in_place:
        raise UsageError("--in-place can put only one file's harmony into --score")
    make = partial(_into_score, options, args.usual_format, args.score)
    return write_each(args, make, args.found_in_folders, [args.score], args.score)
