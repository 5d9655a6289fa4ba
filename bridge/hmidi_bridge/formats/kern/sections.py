"""Humdrum's section labels (`*>A`) and the list of their order (`*>[A,A,B]`), as signs of a score."""

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from itertools import groupby, pairwise

from ...errors import Log
from ...model import Measure
from ...model.repeats import playing_order
from ...notation.sheet import Sheet, Sign, Text
from ...playback.jumps import read_jump_words
from ...storage import limits

_ENDING = re.compile(r"(.*?\D)([1-9])")
Sections = dict[str, range]
"""The indexes of each one's measures."""


def with_order(sheet: Sheet, labels: dict[str, Fraction], order: list[str], log: Log, place: str) -> Sheet:
    """Where repeats, endings and a da capo cannot give the order, the sections are written out."""
    indexes = {bar.start: index for index, bar in enumerate(sheet.bars)}
    starts = sorted((indexes[time], name) for name, time in labels.items() if time in indexes)
    sections = {
        name: range(start, stop) for (start, name), (stop, _) in pairwise([*starts, (len(indexes), "")])
    }
    _add_endings(sheet, sections)
    if not order:
        return sheet
    if unknown := [name for name in order if name not in sections]:
        message = f"the order names {unknown[0][:40]!r}, which is no section; the repeat signs are followed"
        log.warn("unread-line", message, place)
        return sheet
    limits.require_at_most(sum(len(sections[name]) for name in order), limits.MEASURES, "measures as played")
    wanted = [*range(starts[0][0]), *(index for name in order for index in sections[name])]
    for measures, words in _signings(sheet, sections, order):
        if _played(sheet, measures, words) == wanted:
            for bar, signs in zip(sheet.bars, measures, strict=True):
                bar.signs = signs
            sheet.staves[0].signs += words
            return sheet
    if unplayed := [name for name in sections if name not in order and sections[name]]:
        log.warn("unplayed-measures", f"the order of sections leaves out {unplayed[0][:40]!r}", place)
    for bar in sheet.bars:
        bar.signs = Measure(0, 0, 0, "")
    for staff in sheet.staves:
        staff.signs = [sign for sign in staff.signs if not _marks_jump(Measure(0, 0, 0, ""), sign)]
    runs = [range(starts[0][0]), *(sections[name] for name in order)]
    return sheet.written_out([(sheet.bars[run[0]].start, sheet.bars[run[-1]].end) for run in runs if run])


def add_lettered_endings(sheet: Sheet, letters: dict[int, str]) -> None:
    """Measures 8a and 8b around a repeat sign are endings, unless they are the halves of one measure."""
    indexed = groupby(enumerate(sheet.bars), lambda pair: letters.get(pair[0], ""))
    runs = [(letter, [bar for _, bar in run]) for letter, run in indexed]
    for (letter, first), (following, second) in pairwise(runs):
        if letter and following == chr(ord(letter) + 1) and first[-1].signs.repeat_times:
            usual = max(bar.end - bar.start for bar in sheet.bars[:8])
            for name, bars in (
                ((letter, first), (following, second)) if second[-1].end - first[0].start > usual else ()
            ):
                for bar in bars:
                    bar.signs.endings = (ord(name) - ord("a") + 1,)


def _add_endings(sheet: Sheet, sections: Sections) -> None:
    """A1 and A2 after A are its endings, if the first of them ends in a repeat sign."""
    base, row = "", False
    for name, run in sections.items():
        ending = _ENDING.fullmatch(name)
        if not (ending and ending[1] == base and run):
            base, row = name, False
            continue
        row |= ending[2] == "1" and bool(sheet.bars[run[-1]].signs.repeat_times)
        for index in run if row else ():
            sheet.bars[index].signs.endings = (int(ending[2]),)


def _signings(
    sheet: Sheet, sections: Sections, order: list[str]
) -> Iterator[tuple[list[Measure], list[Sign]]]:
    """The file's own signs; then with a start for each repeat of the list; then with a da capo too."""
    measures = [replace(bar.signs) for bar in sheet.bars]
    yield measures, []
    for name, following in pairwise(order):
        if name == following and sections[name]:
            measures[sections[name][0]].repeat_start |= sections[name][0] > 0
            last = measures[sections[name][-1]]
            last.repeat_times = last.repeat_times or 2
        elif following == f"{name}1" and sections[name] and sections[name][0]:
            measures[sections[name][0]].repeat_start = True
    yield measures, []
    if last_run := sections[order[-1]]:
        fine = Sign(sheet.bars[last_run[-1]].end, Text("words", "Fine", closing=True))
        for words in ("D.C. al Fine", "D.C. al Fine with repeats"):
            yield measures, [fine, Sign(sheet.bars[-1].end, Text("words", words, closing=True))]


def _marks_jump(measure: Measure, sign: Sign) -> bool:
    return (
        isinstance(sign.value, Text)
        and sign.value.kind == "words"
        and read_jump_words(measure, sign.value.text)
    )


def _played(sheet: Sheet, measures: list[Measure], words: list[Sign]) -> list[int]:
    measures = [replace(measure) for measure in measures]
    for sign in (*(sign for staff in sheet.staves for sign in staff.signs), *words):
        if isinstance(sign.value, Text):
            _marks_jump(measures[sheet.bar_index(sign.start, sign.value.closing)], sign)
    return playing_order(measures, Log())
