"""A file with labels in it. An empty `format` is the file's own."""

from dataclasses import replace

from .. import conversion
from ..conversion import Source
from ..errors import Log
from ..formats import FORMATS
from ..options import Options


def analysed(
    source: Source,
    format: str,
    options: Options,
    log: Log,
    *,
    replace_labels: bool,
    style: str,
    keep_barlines: bool,
    model: str | None = None,
) -> tuple[bytes, str, str]:
    """With its format, and the style of the analysis."""
    from ..analysis import analyze_with_style

    if source.format in conversion.THROUGH_MUSICXML:
        source = conversion.editable(source, options, log)
    piece = conversion.parse(source, options, log)
    with log.about(source.name):
        piece, style = analyze_with_style(
            piece, log, replace_labels=replace_labels, model=model, style=style, keep_barlines=keep_barlines
        )
    own = conversion.own_format(source)
    format = format or (own if FORMATS[own].write else "tsv")
    return conversion.rewritten(source, piece, format, replace(options, part=None), log), format, style


def embedded(target: Source, analysis: Source, format: str, options: Options, log: Log) -> tuple[bytes, str]:
    """With its format."""
    piece = conversion.parse(analysis, options, log)
    target = conversion.editable(target, options, log)
    format = format or conversion.own_format(target)
    return conversion.embedded(target, piece, format, options, log), format
