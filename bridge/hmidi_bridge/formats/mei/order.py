"""The order in which the measures of an MEI document are played: by its signs, or by its expansions."""

import re
from collections.abc import Iterator
from itertools import groupby, pairwise

from ...errors import InputError, Log
from ...model import Piece
from ...model.repeats import playing_order
from ...playback.jumps import sign_in
from ...playback.roadmap import Roadmap
from ...storage import limits
from ...storage.xmlfile import XML_ID, Element
from .markup import Markup, at, reference
from .structure import Movement
from .timing import Timing

_STARTS, _ENDS = ("rptstart", "rptboth"), ("rptend", "rptboth")
_FUNCTIONS = {"coda": "Coda", "segno": "Segno", "daCapo": "D.C.", "dalSegno": "D.S.", "fine": "Fine"}


def read_order(piece: Piece, timing: Timing, log: Log) -> None:
    """Put the signs on the piece's measures, cutting those that have one inside, and set its order."""
    _read_signs(piece, timing, log)
    measures, bars = piece.measures, timing.bars
    firsts = [index for index, measure in enumerate(measures) if not measure.split] + [len(measures)]
    expander = _Expander(timing.structure.markup)
    steps = [step for movement in timing.structure.movements for step in expander.movement(movement)]
    for is_listed, run in groupby(steps, lambda step: step[1]):
        indexes = [index for bar, _ in run for index in range(firsts[bar], firsts[bar + 1])]
        turns = range(len(indexes)) if is_listed else playing_order([measures[i] for i in indexes], log)
        piece.order += (indexes[turn] for turn in turns)
        limits.require_at_most(len(piece.order), limits.MEASURES, "measures after repeats")
    listed = {bar for bar, is_listed in steps if is_listed}
    turning = {origin for origin, target in pairwise(piece.order) if target <= origin}
    for bar in sorted(listed):
        if measures[last := firsts[bar + 1] - 1].jumps_back and last not in turning:
            message = "the <expansion> does not take this jump, so it is not played"
            log.warn_once("jump-not-played", message, f"measure {measures[last].number}")
    if left_out := sorted(set(range(len(bars))) - {bar for bar, _ in steps}):
        message = "the <expansion> leaves this measure out; --no-repeats plays it"
        log.warn("unplayed-measures", message, f"measure {bars[left_out[0]].measure.number}")


def _read_signs(piece: Piece, timing: Timing, log: Log) -> None:
    markup, bars = timing.structure.markup, timing.bars
    texts = [
        (index, timing.start_of(element, index), _words(element, markup))
        for index, bar in enumerate(bars)
        for element in bar.controls
        if element.tag in ("dir", "repeatMark", "tempo", "reh")
    ]
    turning = {index for index, _, words in texts if sign_in(words)}
    barlines = [
        (index, timing.tick_at(index, offset), form)
        for index, offset, form in timing.structure.layers.barlines
        if form in _STARTS + _ENDS or (index in turning and form in ("dbl", "end", "dblsegno"))
    ]
    roadmap = Roadmap(piece, [tick for _, tick, _ in barlines], log)
    for index, bar in enumerate(bars):
        for slot in bar.slots.values():
            barlines += [(index, bar.measure.start, slot.element.get("left", ""))] * (not slot.turn)
            barlines += [(index, bar.measure.end, slot.element.get("right", ""))] * slot.is_last
    for index, tick, form in barlines:
        tick = min(tick, bars[index].measure.end)
        is_opening = tick == bars[index].measure.start and bars[index].measure.movement_start
        if form in _ENDS and not is_opening:
            roadmap.before(tick).repeat_times = 2
        if form in _STARTS:
            roadmap.after(tick).repeat_start = True
        if form == "dblsegno":
            roadmap.mark_barline(tick, "segno")
    for index, start, words in texts:
        measure = bars[index].measure
        roadmap.read_words(measure, measure.start if start is None else start, words)
    roadmap.settle()


def _words(element: Element, markup: Markup) -> str:
    """A `<repeatMark>` may leave its sign to @func, and MuseScore says the rest in @type."""
    words = markup.text(element, line_break="\n")
    function = _FUNCTIONS.get(element.get("func", ""), "") if element.tag == "repeatMark" else ""
    if not function:
        return words
    if function.startswith("D.") and sign_in(words) not in ("da_capo", "dal_segno"):
        goal = re.search("al-(coda|fine)", element.get("type", ""))
        whole = f"{function} {words or (f'al {goal[1]}' if goal else '')}"
        return whole if sign_in(whole) else function
    if function == "Coda" and not words and "to-coda" in element.get("type", ""):
        return "To Coda"
    return words if sign_in(words) else function


class _Expander:
    """Gives the bars in turn, each with whether an expansion lists it; the others follow their signs."""

    def __init__(self, markup: Markup) -> None:
        self._markup, self._steps = markup, 0

    def movement(self, movement: Movement) -> Iterator[tuple[int, bool]]:
        if movement.score.find(".//expansion") is None:
            return ((bar, False) for bar in range(movement.first, movement.stop))
        return self._expanded(movement.score, movement, False, 0)

    def _expanded(
        self, element: Element, movement: Movement, is_listed: bool, depth: int
    ) -> Iterator[tuple[int, bool]]:
        self._steps += 1
        limits.require_at_most(self._steps, 3 * limits.MEASURES, "measures after repeats", at(element))
        if depth > limits.NESTING:
            raise InputError("an expansion goes round in a circle", at(element))
        if element.tag == "measure" or element.get("copyof"):
            bars = movement.ranges.get(element, ())
            self._steps += len(bars)
            yield from ((movement.first + bar, is_listed) for bar in bars)
            return
        tags = ("section", "ending", "measure", "expansion")
        children = [child for child in self._markup.children(element) if child.tag in tags]
        expansion = next((child for child in children if child.tag == "expansion"), None)
        if expansion is not None:
            pointers = [reference(pointer) for pointer in expansion.get("plist", "").split()]
            if unknown := next((name for name in pointers if name not in self._markup.ids), None):
                cause = f"the expansion points at {unknown!r}, which is not in this file"
                raise InputError(cause, at(expansion))
            children = [self._markup.ids[name] for name in pointers] or children
            is_listed |= bool(pointers)
        for child in children:
            if child.tag != "expansion" and child.get(XML_ID, "") != element.get(XML_ID):
                yield from self._expanded(child, movement, is_listed, depth + 1)
