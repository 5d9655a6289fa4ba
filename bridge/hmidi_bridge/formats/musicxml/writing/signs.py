"""What stands between the notes of a part: clefs, directions and labels."""

from collections.abc import Iterator
from typing import NamedTuple

from ....model import Mark, Part, Piece
from ....model.signs import STRAIGHT, TRIPLET_SWINGS
from ....notation.engraving.directions import Jump, TempoSign, jumps_of, swing_words, tempo_signs
from ....notation.staff_lines import clef_parts
from ....playback.words import changes_bowing, is_plucked
from ....storage.patterns import deferred
from ....storage.xmltext import attributes, leaf, wrapped
from .notes import TYPES
from .numbering import line_numbers

PLACE = "<?place?>"
"""Where a sign's offset and staff go, which depend on the note that it stands before."""
_DYNAMICS = deferred("p{1,6}|f{1,6}|m[pf]|s?fp|sfpp|[sr]fz?|sffz|fz|n|pf|sfzp")
_LINES = ("<wedge", "<dashes", "<pedal", "<octave-shift")
_SOUNDS = {"to_coda": "tocoda", "dal_segno": "dalsegno", "da_capo": "dacapo"}


class Sign(NamedTuple):
    tick: int
    staff: int
    text: str
    closes: bool = False
    """At a barline it belongs to the measure before."""
    kind: str = ""
    """A `clef` waits for the next note, `figures` last until the next, and a `line` has two ends."""


def _sign(
    tick: int, staff: int, *types: str, sound: str = "", below: bool = False, closes: bool = False
) -> Sign:
    content = "".join([f"<direction-type>{inside}</direction-type>" for inside in types if inside])
    text = wrapped("direction", content + PLACE + sound, placement="below" if below else "above")
    return Sign(
        tick, staff, text if content else sound, closes, "line" * any(t.startswith(_LINES) for t in types)
    )


def clef_element(mark: Mark, has_staves: bool) -> str:
    sign, line = clef_parts(mark.text)
    inside = leaf("sign", sign) + (line and leaf("line", line))
    inside += leaf("clef-octave-change", mark.value) if mark.value else ""
    return wrapped("clef", inside, number=mark.staff if has_staves else None)


def part_signs(part: Part, piece: Piece, name: str) -> Iterator[Sign]:
    """All but the clefs at barlines. `name` is the id of its instrument."""
    has_lyrics = {note.staff for note in part.notes if note.lyrics}
    for kinds in (("crescendo", "diminuendo"), ("octave",)):
        lines = [mark for mark in part.marks if mark.kind in kinds and mark.end > mark.start]
        lines = [mark for mark in lines if mark.value or mark.kind != "octave"]
        spans = ((mark.start, mark.end, mark.staff) for mark in lines)
        for mark, number in zip(lines, line_numbers(spans, piece), strict=True):
            yield from _line(
                mark, number, below=mark.value < 0 if mark.kind == "octave" else mark.staff not in has_lyrics
            )
    for mark in part.marks:
        start, _, kind, text, value, staff, _ = mark
        if kind == "dynamic" and text:
            inside = f"<{text}/>" if _DYNAMICS.fullmatch(text) else leaf("other-dynamics", text)
            sound = f'<sound dynamics="{value / 0.9:.2f}"/>' if value else ""
            yield _sign(
                start, staff, f"<dynamics>{inside}</dynamics>", sound=sound, below=staff not in has_lyrics
            )
        elif kind == "words" or (kind in ("crescendo", "diminuendo") and mark.end == start and text):
            words = leaf("words", text, font_style="italic")
            yield _sign(start, staff, words, below=kind != "words" or value == 1)
        elif kind == "pedal":
            yield from _pedal(mark, part.staves)
        elif kind == "instrument" and not part.percussion:
            program = wrapped("midi-instrument", leaf("midi-program", value + 1), id=name)
            plucked = ("yes" if is_plucked(text) else "no") if changes_bowing(text) else None
            sound = wrapped("sound", "" if plucked else program, pizzicato=plucked)
            yield _sign(start, staff, text and leaf("words", text), sound=sound)
        elif kind == "clef" and start != piece.measure_at(start).start:
            element = wrapped("attributes", clef_element(mark, part.staves > 1))
            yield Sign(start, staff, element, kind="clef")


def _line(mark: Mark, number: int, below: bool) -> Iterator[Sign]:
    tag = "dashes" if mark.text else "wedge"
    named: dict[str, object] = {"type": "start" if mark.text else mark.kind}
    if mark.kind == "octave":
        tag = "octave-shift"
        named = {"type": "down" if mark.value > 0 else "up", "size": 1 + 7 * min(abs(mark.value), 3)}
    words = mark.text and leaf("words", mark.text, font_style="italic")
    for tick, given, text in ((mark.start, named, words), (mark.end, named | {"type": "stop"}, "")):
        element = f"<{tag}{attributes(dict(given, number=number))}/>"
        yield _sign(tick, mark.staff, text, element, below=below, closes=tick == mark.end)


def _pedal(mark: Mark, staff: int) -> Iterator[Sign]:
    for tick, is_down in ((mark.start, True), (mark.end, False)) if mark.end > mark.start else ():
        if mark.text == "soft":
            shown = leaf("words", "una corda" if is_down else "tre corde", font_style="italic")
        else:
            kind = (mark.text or "start") if is_down else "stop"
            shown = wrapped("pedal", type=kind, line="yes", number=2 if mark.text else None)
        sound = f'<sound {mark.text or "damper"}-pedal="{"yes" if is_down else "no"}"/>'
        yield _sign(tick, staff, shown, sound=sound, below=True, closes=not is_down)


def piece_signs(piece: Piece) -> Iterator[Sign]:
    """For the top staff."""
    yield from map(_tempo, tempo_signs(piece))
    for mark in piece.marks:
        if mark.kind == "rehearsal":
            yield _sign(mark.start, 1, leaf("rehearsal", mark.text))
        elif mark.kind == "gradual-tempo":
            has_line = mark.end > mark.start
            start, stop = (f'<dashes type="{kind}" number="6"/>' * has_line for kind in ("start", "stop"))
            yield _sign(mark.start, 1, leaf("words", mark.text, font_style="italic"), start)
            yield from [_sign(mark.end, 1, stop, closes=True)] * has_line
        elif mark.kind == "swing":
            yield _sign(
                mark.start, 1, leaf("words", swing_words(mark), font_weight="bold"), sound=_swing(mark)
            )
    for measure in piece.measures:
        for jump in jumps_of(measure):
            passes = measure.jump_passes if jump.field in ("da_capo", "dal_segno") else measure.exit_passes
            yield _jump(
                jump, measure.start if jump.opens else measure.end, getattr(measure, jump.field), passes
            )


def _tempo(sign: TempoSign) -> Sign:
    metronome = ""
    if sign.beat:
        unit = leaf("beat-unit", TYPES[sign.beat[0]]) + "<beat-unit-dot/>" * sign.beat[1]
        metronome = wrapped("metronome", unit + leaf("per-minute", sign.number))
    # MuseScore prints a tempo that has no words at all.
    text = sign.words + " " * bool(metronome) if sign.words else " " * (not metronome)
    words = text and leaf("words", text, font_weight="bold")
    return _sign(
        sign.tick, 1, words, metronome, sound=f'<sound tempo="{sign.speed:.10g}"/>' if sign.speed else ""
    )


def _swing(mark: Mark) -> str:
    first, second = (2, 1) if mark.value in TRIPLET_SWINGS else (mark.value, 100 - mark.value)
    ratio = (
        leaf("first", first)
        + leaf("second", second)
        + leaf("swing-type", "16th" if mark.text == "16" else "eighth")
    )
    return wrapped("sound", wrapped("swing", ratio if STRAIGHT < mark.value < 100 else "<straight/>"))


def _jump(jump: Jump, tick: int, name: object, passes: tuple[int, ...]) -> Sign:
    named: dict[str, object] = {_SOUNDS.get(jump.field, jump.field): "yes" if name is True else name}
    named["time_only"] = None if jump.opens else ", ".join(map(str, passes)) or None
    sound = "" if jump.field == "repeat_times" else wrapped("sound", **named)
    words = jump.words and leaf("words", jump.words, justify=None if jump.opens else "right")
    return _sign(tick, 1, f"<{jump.field}/>" * jump.opens, words, sound=sound, closes=not jump.opens)
