"""A piece as a new MusicXML 4.0 score."""

from collections.abc import Iterator
from dataclasses import replace

from ...errors import Log
from ...model import Part, Piece
from ...notation.drums import drum_of
from ...notation.engraving.parts import pages
from ...notation.engraving.system import brackets, short_name, staff_height
from ...notation.preparing import prepared
from ...options import Options
from ...playback.marking import without_implied_lines
from ...storage.xmltext import PROLOG, leaf, wrapped
from .container import compressed, score_root
from .writing.labels import label_signs
from .writing.measures import PartWriter
from .writing.signs import part_signs, piece_signs

_DRUM_CHANNEL = 10
_BRACKET = wrapped("part-group", leaf("group-symbol", "bracket") + leaf("group-barline", "yes"), type="start")


def write(piece: Piece, options: Options, log: Log) -> bytes:
    return score_of(ready(piece, log), options, log)


def write_compressed(piece: Piece, options: Options, log: Log) -> bytes:
    return compressed(write(piece, options, log))


def ready(piece: Piece, log: Log) -> Piece:
    """The piece that the score will show."""
    # A MusicXML key signature cannot name its tonic, so the labels must.
    piece = replace(piece, signatures=[signature._replace(tonic=None) for signature in piece.signatures])
    return without_implied_lines(prepared(piece, log, _order_when_read, has_passes=True))


def score_of(piece: Piece, options: Options, log: Log) -> bytes:
    """Of a piece that is `ready`."""
    return b"".join(text.encode("utf-8", "replace") for text in _document(piece, options, log))


def _order_when_read(piece: Piece) -> list[int]:
    from .reader import read_music

    return read_music(score_root(score_of(piece, Options(), Log()), Log()), Log())[0].order


def _document(piece: Piece, options: Options, log: Log) -> Iterator[str]:
    labels = label_signs(piece, options, log)
    yield f'{PROLOG}<score-partwise version="4.0">\n'
    if piece.title:
        yield f"  {wrapped('work', leaf('work-title', piece.title))}\n"
    credits = "".join(
        leaf("creator", name, type=role) for role in ("composer", "analyst") if (name := getattr(piece, role))
    )
    supported = "".join(
        wrapped("supports", element=name, type="yes") for name in ("accidental", "beam", "stem")
    )
    encoding = wrapped("encoding", leaf("software", "hmidi-bridge") + supported)
    yield f"  {wrapped('identification', credits + encoding)}\n"
    yield f"  {_defaults(staff_height(piece))}\n  <part-list>\n"
    groups = brackets(piece)
    for index, part in enumerate(piece.parts):
        if any(index == group[0] for group in groups):
            yield f"    {_BRACKET}\n"
        yield f"    {_listed(part, short_name(part, piece), f'P{index + 1}')}\n"
        if any(index == group[-1] for group in groups):
            yield '    <part-group type="stop"/>\n'
    yield "  </part-list>\n"
    for index, page in enumerate(pages(piece, log)):
        name = f"P{index + 1}"
        signs = [
            *(() if index else piece_signs(piece)),
            *part_signs(page.part, piece, f"{name}-I"),
            *labels[index],
        ]
        yield f'  <part id="{name}">\n'
        yield from PartWriter(page, piece, signs, name, options.color_nonchord).measures()
        yield "  </part>\n"
    yield "</score-partwise>\n"


def _defaults(staff: float) -> str:
    """A4, in tenths of a staff's space."""
    height, width, margin = (round(millimetres * 40 / staff) for millimetres in (297, 210, 12))
    margins = "".join(leaf(f"{side}-margin", margin) for side in ("left", "right", "top", "bottom"))
    page = leaf("page-height", height) + leaf("page-width", width) + wrapped("page-margins", margins)
    scaling = wrapped("scaling", leaf("millimeters", staff) + leaf("tenths", 40))
    return wrapped("defaults", scaling + wrapped("page-layout", page))


def _listed(part: Part, short: str, name: str) -> str:
    program = leaf("midi-program", part.program + 1)
    sounds = {f"{name}-I": (part.name, program)}
    if part.percussion:
        kit = leaf("midi-channel", _DRUM_CHANNEL) + program
        keys = sorted({note.midi for note in part.notes}) or [38]
        sounds = {
            f"{name}-I{key + 1}": (drum_of(key).name, kit + leaf("midi-unpitched", key + 1)) for key in keys
        }
    text = leaf("part-name", part.name) + (short and leaf("part-abbreviation", short))
    text += "".join(
        wrapped("score-instrument", leaf("instrument-name", title), id=id)
        for id, (title, _) in sounds.items()
    )
    text += "".join(wrapped("midi-instrument", sound, id=id) for id, (_, sound) in sounds.items())
    return wrapped("score-part", text, id=name)
