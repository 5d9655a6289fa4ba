"""A piece as a new MEI 5.1 score. The labels go in as into any score."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, groupby
from operator import attrgetter

from ...errors import Log
from ...model import Mark, Piece
from ...notation.engraving.directions import barline_styles, bracket_edges
from ...notation.engraving.parts import pages
from ...notation.preparing import prepared
from ...options import Options
from ...playback.marking import without_implied_lines
from ...storage.xmltext import PROLOG, attributes, escaped
from .annotate import annotate
from .markup import NAMESPACE
from .reader import read
from .writing.controls import PartControls, piece_controls
from .writing.definitions import definition, staves_before
from .writing.elements import Names, element
from .writing.layers import LayerWriter

_STYLES = {"double": "dbl", "final": "end"}


def write(piece: Piece, options: Options, log: Log) -> bytes:
    piece = without_implied_lines(prepared(piece, log, _order_when_read, has_passes=False))
    return annotate(_Document(piece, log).data(), piece, replace(options, movement=None), log)


def _order_when_read(piece: Piece) -> list[int]:
    return read(_Document(piece, Log()).data(), Options(), Log()).order


class _Document:
    def __init__(self, piece: Piece, log: Log) -> None:
        self.piece, self.pages, self.styles = piece, list(pages(piece, log)), barline_styles(piece)
        names = Names()
        parts = list(zip(self.pages, staves_before(piece), strict=True))
        self.controls: defaultdict[int, list[str]] = defaultdict(list)
        for index, text in chain(
            piece_controls(piece), *(PartControls(page, piece, n, names) for page, n in parts)
        ):
            self.controls[index].append(text)
        self.layers = [LayerWriter(page, before, names) for page, before in parts]
        self.clefs: defaultdict[tuple[int, int], list[Mark]] = defaultdict(list)
        """By measure and staff. One at a barline stands before it."""
        for page, before in parts:
            for mark in (
                mark for mark in page.part.marks if mark.kind == "clef" and 0 < mark.start < piece.end
            ):
                self.clefs[piece.measure_index(mark.start - 1), before + mark.staff].append(mark)

    def data(self) -> bytes:
        return b"".join(f"{line}\n".encode("utf-8", "replace") for line in self._lines())

    def _lines(self) -> Iterator[str]:
        piece = self.piece
        credits = element("title", escaped(piece.title))
        credits += piece.composer and element("composer", escaped(piece.composer))
        credits += piece.analyst and element(
            "respStmt", element("name", escaped(piece.analyst), role="analyst")
        )
        yield f'{PROLOG}<mei xmlns="{NAMESPACE}" meiversion="5.1">'
        yield f"  <meiHead>\n    <fileDesc><titleStmt>{credits}</titleStmt><pubStmt/></fileDesc>"
        yield "  </meiHead>"
        yield "  <music><body>"
        starts = [
            index for index, measure in enumerate(piece.measures) if not index or measure.movement_start
        ]
        for first, stop in zip(starts, [*starts[1:], len(piece.measures)], strict=True):
            yield f"    <mdiv><score>\n      {definition(piece, self.pages, first)}\n      <section>"
            for index in range(first, stop):
                opens, closes = bracket_edges(piece, index)
                if opens:
                    numbers = piece.measures[index].endings
                    yield f'        <ending n="{numbers[0]}" label="{", ".join(map(str, numbers))}">'
                if index > first and (change := definition(piece, self.pages, index)):
                    yield f"        {change}"
                yield from self._measure(index)
                yield from ["        </ending>"] * closes
            yield "      </section>\n    </score></mdiv>"
        yield "  </body></music>\n</mei>"

    def _measure(self, index: int) -> Iterator[str]:
        measure = self.piece.measures[index]
        named: dict[str, object] = {
            "n": "-".join(measure.number.split()) or None,
            "left": "rptstart" if measure.repeat_start else None,
            "right": "rptend" if measure.repeat_times else _STYLES.get(self.styles.get(measure.end, "")),
            "metcon": None if self.piece.quarters(measure.length) == measure.meter.quarters else "false",
        }
        yield f"        <measure{attributes(named)}>"
        for writer in self.layers:
            for staff, rows in groupby(writer.page.measures[index], attrgetter("staff")):
                clefs = self.clefs.get((index, writer.before + staff), [])
                layers = (
                    element("layer", writer.text(r, index, clefs if r.voice == 1 else ()), n=r.voice)
                    for r in rows
                )
                yield f"          {element('staff', ''.join(layers), n=writer.before + staff)}"
        yield from (f"          {text}" for text in self.controls.get(index, ()))
        yield "        </measure>"
