"""What the commands that write a file for each input have in common."""

import os
import sys
from argparse import Namespace
from collections.abc import Callable, Iterable, Sequence
from functools import partial

from .. import conversion
from ..conversion import Source
from ..conversion.folders import MARK, expanded
from ..errors import Log, OutputError, UsageError
from ..formats import FORMATS
from ..storage import files
from .batch import run_each
from .console import say, show
from .paths import output_stems

Maker = Callable[[Source, str, Log], tuple[bytes, str]]
"""From an input and the format asked for (empty for its own choice) to a result and its format."""
_STANDARD_OUTPUT = "-"


def _job(make: Maker, format: str, path: str, log: Log) -> tuple[bytes, str]:
    return make(conversion.load(path), format, log)


def write_each(
    args: Namespace, make: Maker, formats: Iterable[str], also_read: Sequence[str] = (), replaces: str = ""
) -> int:
    """`formats` are looked for in folders. --in-place alone writes over the input, or over `replaces`."""
    inputs = expanded(args.inputs, formats)
    output: str | None = args.output
    mark = getattr(args, "mark", MARK)
    several = len(args.inputs) > 1 or inputs != args.inputs
    if several and output is None:
        # The results of an earlier run are not inputs of this one.
        bases = {os.path.splitext(path)[0] + mark for path in inputs}
        inputs = [path for path in inputs if path in args.inputs or os.path.splitext(path)[0] not in bases]
    is_folder = output not in (None, _STANDARD_OUTPUT) and (
        several or os.path.isdir(output or "") or (output or "").endswith(("/", os.sep))
    )
    if is_folder and os.path.isfile(output or ""):
        raise UsageError("with several inputs -o names a folder, and this is a file", file=output or "")
    format = getattr(args, "format", None) or ""
    if "format" in args and not format and output not in (None, _STANDARD_OUTPUT) and not is_folder:
        format = conversion.format_of_name(output or "", getattr(args, "usual_format", ""))
    stems = dict(zip(inputs, output_stems(inputs, output if is_folder else None, mark), strict=True))
    protected = {files.identity(path) for path in (*inputs, *also_read)} - {None}

    def save(path: str, result: tuple[bytes, str]) -> None:
        data, made = result
        extensions = FORMATS[made].extensions if made in FORMATS else (f".{made}",)
        if output == _STANDARD_OUTPUT or (output is None and not extensions):
            show(data)
            return
        destination = output if output and not is_folder else stems[path] + (*extensions, ".txt")[0]
        if args.in_place and output is None and (replaces or path).lower().endswith(extensions):
            destination = replaces or path
        if not args.in_place and files.identity(destination) in protected:
            raise OutputError(
                "this is an input; give another -o, or --in-place to replace it", file=destination
            )
        files.write_whole(destination, data)
        if not several and not args.quiet and (output is None or sys.stderr.isatty()):
            say(f"wrote {destination}")

    if output == _STANDARD_OUTPUT or format == "text":
        args.jobs = 1  # In order.
    return run_each(inputs, partial(_job, make, format), save, args)
