"""`train analysis`: a model for `analyze --model`, from labelled scores and MIDI files."""

from argparse import ArgumentParser, Namespace
from functools import partial

from ..analysis.training.plan import Plan
from ..analysis.training.settings import ONWARD, Settings
from ..analysis.vocabulary import STYLES
from ..conversion.labelled import examples_in
from ..errors import Log, counted
from ..storage import files
from .arguments import number, positive, whole
from .console import require_no_warnings, say, warning_lines
from .progress import progress_bar

_FEW_PIECES = 100


def configure(parser: ArgumentParser, name: str) -> None:
    help = "scores or MIDI files with labels in them, or with an analysis of the same name beside them"
    parser.add_argument("folders", nargs="+", metavar="FOLDER", help=help)
    parser.add_argument("-o", "--output", required=True, metavar="MODEL", help="the file to write: mine.npz")
    help = "go on from this model, or from `shipped`, the built-in one (default: from scratch)"
    parser.add_argument("--from", dest="start", metavar="MODEL", help=help)
    help = "other pieces, to report on while training and to calibrate the confidence on; may be repeated"
    parser.add_argument("--dev", action="append", default=[], metavar="FOLDER", help=help)
    help = "the style that the pieces teach (default: classical with Roman numerals, and else pop)"
    parser.add_argument("--style", choices=("auto", *STYLES), default="auto", help=help)
    usual = Settings()
    help = f"default: {usual.epochs}, or {ONWARD.epochs} with --from"
    parser.add_argument("--epochs", type=positive, metavar="N", help=help)
    help = f"the learning rate (default: {usual.rate}, or {ONWARD.rate} with --from)"
    parser.add_argument("--rate", type=number, help=help)
    parser.add_argument("--dropout", type=number, help=f"default: {usual.dropout}")
    parser.add_argument("--width", type=positive, metavar="N", help=f"even (default: {usual.width})")
    parser.add_argument("--depth", type=whole, metavar="N", help=f"default: {usual.depth}")
    help = "one network for each; they vote"
    parser.add_argument("--seeds", type=whole, nargs="+", default=[1], metavar="N", help=help)
    parser.add_argument("--threads", type=positive, default=1, metavar="N", help="default: 1")
    parser.add_argument("--bfloat16", action="store_true", help="faster on processors that have it")


def run(args: Namespace) -> int:
    chosen = {name: getattr(args, name, None) for name in Settings._fields}
    plan, log = Plan(args.output, args.start, args.style, args.seeds, **chosen), Log()
    try:
        with progress_bar("reading", not args.quiet) as progress:
            examples = examples_in(args.folders, args.style, log, progress)
        with progress_bar("reading --dev", not args.quiet) as progress:
            dev = examples_in(args.dev, args.style, log, progress)
    finally:
        for line in warning_lines(log.notices) if args.strict or not args.quiet else ():
            say(line)
    if args.strict:
        require_no_warnings(log.notices, "")
    if not args.quiet:
        pop = sum(example.style == "pop" for example in examples)
        say(f"learning from {counted(len(examples), 'piece')}: {len(examples) - pop} classical, {pop} pop")
        if not plan.start and len(examples) < _FEW_PIECES:
            say("these are few to start from scratch; --from shipped goes on from the built-in model")
    report = None if args.quiet else partial(print, flush=True)
    files.write_whole(args.output, plan.trained(examples, dev, args.threads, report))
    if not args.quiet:
        say(f"wrote {args.output}")
    return 0
