"""The directions and lyrics of an MEI score, which may be labels typed as text."""

from collections.abc import Iterator

from ...labels.plain_text import PlainText
from ...notation.typed_labels import Typed, is_rehearsal_mark
from ...storage.xmlfile import Element, remove_indented
from .events import Event
from .music import Music

_ENCLOSURES = {"box", "circle", "dbox", "tbox"}


def plain_texts(music: Music) -> list[Typed]:
    return [*directions(music), *((text, element) for text, element, _ in lyrics(music))]


def remove_text(element: Element) -> None:
    if element.tag in ("note", "chord"):
        element.attrib.pop("syl", None)
    elif element.getparent() is not None:
        remove_indented(element)


def is_boxed(element: Element) -> bool:
    return any(_ENCLOSURES & set(rend.get("rend", "").split()) for rend in element.iter("rend"))


def directions(music: Music) -> Iterator[Typed]:
    timing = music.timing
    for index, bar in enumerate(music.bars):
        for element in (element for element in bar.controls if element.tag in ("dir", "anchoredText")):
            tick, words = timing.start_of(element, index), music.markup.text(element)
            if tick is not None and words and not is_rehearsal_mark(words, is_boxed(element)):
                name = next(iter(timing.staff_names(element)), "")
                part = music.staves[name].part if name else 0
                yield PlainText(tick, words, part, "words", bar.transpositions.get(name, 0)), element


def lyrics(music: Music) -> Iterator[tuple[PlainText, Element, Event]]:
    markup = music.markup
    for event in music.events:
        element = event.element
        if event.is_copy or not (len(element) or "syl" in element.attrib):
            continue
        verses = [child for child in markup.children(element) if child.tag in ("verse", "syl")]
        found = [(verse.get("n", str(n)), markup.text(verse), verse) for n, verse in enumerate(verses, 1)]
        for number, words, source in [*found, ("1", element.get("syl", ""), element)]:
            if words:
                fifths = music.bars[event.measure].transpositions.get(event.staff, 0)
                part, line = music.staves[event.staff].part, f"lyric {number} of staff {event.staff}"
                yield PlainText(music.timing.tick_of(event), words, part, line, fifths), source, event
