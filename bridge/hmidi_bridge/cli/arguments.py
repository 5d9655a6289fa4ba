"""Options that several commands share."""

import argparse
from argparse import ArgumentParser, Namespace
from dataclasses import fields
from typing import get_args

from ..errors import UsageError
from ..formats import FORMATS
from ..labels.dialect_tables import stated_habits
from ..options import DialectChoice, Options, SymbolStyle, TextLabelChoice

WRITABLE = [name for name, format in FORMATS.items() if format.write]


def positive(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 1")
    return int(text)


def whole(text: str) -> int:
    if not text.isdecimal():
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number from 0")
    return int(text)


def number(text: str) -> float:
    """`0.5`, `0,5` or `1/2`."""
    from ..storage.cells import cell_number

    if (value := cell_number(text)) is None:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number")
    return float(value)


def dialect_names(text: str) -> str:
    try:
        stated_habits(text)
    except UsageError as error:
        raise argparse.ArgumentTypeError(error.cause) from None
    return text


def add_inputs(parser: ArgumentParser, what: str) -> None:
    parser.add_argument("inputs", nargs="+", metavar="FILE", help=f"{what}, or folders of them")
    parser.add_argument(
        "-j", "--jobs", type=positive, metavar="N", help="files at a time (default: one a core)"
    )


def add_output(parser: ArgumentParser, formats: bool = True, usual: str = "NAME.hmidi.EXT") -> None:
    help = f"the result, a folder for several, or - to print it (default: {usual} beside the input)"
    parser.add_argument("-o", "--output", metavar="OUT", help=help)
    parser.add_argument("--in-place", action="store_true", help="allow the result to replace an input")
    if formats:
        parser.add_argument(
            "--format", choices=WRITABLE, help="the result's format (default: by its extension)"
        )
    add_symbols(parser)


def add_symbols(parser: ArgumentParser) -> None:
    help = "write chord symbols in this form (default: english)"
    parser.add_argument("--symbols", choices=get_args(SymbolStyle), default="english", help=help)


def add_reading(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("reading a score")
    group.add_argument("--part", help="take labels from this part only: its name, id or number")
    group.add_argument(
        "--movement", type=positive, metavar="N", help="read only this movement of an MEI or RomanText file"
    )
    help = (
        f"how the labels are written: {', '.join(get_args(DialectChoice)[1:])}; or several, with commas"
        " (default: decided from the labels and the notes)"
    )
    group.add_argument("--dialect", type=dialect_names, default="auto", metavar="NAME", help=help)
    help = "read labels from plain words, lyrics and MIDI text (default: where the evidence is clear)"
    group.add_argument("--text-labels", choices=get_args(TextLabelChoice), default="auto", help=help)


def add_lining_up(parser: ArgumentParser) -> None:
    help = "line up by measure, whatever the notes say, with the analysis N measures later (0, 2, -1)"
    parser.add_argument_group("lining up").add_argument("--offset", type=int, metavar="N", help=help)


def add_midi(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("writing MIDI")
    group.add_argument("--no-repeats", dest="repeats", action="store_false", help="keep the written order")
    help = "strike every note once on its exact tick: no ornaments, swing, hairpins or gradual tempo"
    group.add_argument("--as-written", action="store_true", help=help)
    group.add_argument(
        "--plain", action="store_true", help="write the eight HarmonicMIDI events and no detail"
    )
    group.add_argument("--markers", action="store_true", help="also write each chord as a marker, for DAWs")
    group.add_argument("--xf", action="store_true", help="also write Yamaha XF chords, for keyboards")
    group.add_argument("--chord-track", action="store_true", help="add a track that plays the chords")


def add_score(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("writing a score")
    choices = ("auto", "symbols", "numerals", "both")
    group.add_argument("--labels", choices=choices, default="auto", help="default: what the analysis has")
    group.add_argument("--staff", type=positive, metavar="N", help="the staff for the labels, from the top")
    group.add_argument("--keep", action="store_true", help="keep the labels that the score has")
    group.add_argument(
        "--standard-numerals", action="store_true", help="write MusicXML 4.0 <numeral> elements"
    )
    group.add_argument("--color-nonchord", action="store_true", help="colour non-chord tones red")


def add_trees(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("trees")
    group.add_argument(
        "--tree", action="store_true", help="add the key, function and degree tree of the analysis"
    )
    help = "in MEI: the header, which is valid, or after the measures, as Rizo and Marsden have it"
    group.add_argument("--tree-placement", choices=("header", "paper"), default="header", help=help)


def add_all_options(parser: ArgumentParser) -> None:
    for add in (add_reading, add_midi, add_score, add_trees):
        add(parser)


def options_from(args: Namespace) -> Options:
    return Options(
        **{field.name: getattr(args, field.name) for field in fields(Options) if field.name in args}
    )
