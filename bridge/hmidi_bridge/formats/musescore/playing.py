"""What the marks on a staff say about how its notes sound: ottavas, dynamics, tempo and measure repeats."""

from bisect import bisect_right
from collections.abc import Iterable, Iterator
from operator import attrgetter

from ...errors import Log
from ...model import Note, Piece, Tempo
from ...model.piece import USUAL_MICROSECONDS
from ...playback.changes import settled, tempo_at
from ...playback.dynamics import Dynamics
from ...playback.similes import Simile
from ...playback.sounding import playable
from ...storage.patterns import deferred
from ...storage.xmlfile import Element
from .staff_reader import Mark, StaffReader
from .values import integer, is_on, word, wrong

_OTTAVAS = {"8va": 12, "8vb": -12, "15ma": 24, "15mb": -24, "22ma": 36, "22mb": -36}
_OTTAVAS_BY_NUMBER = {str(number): shift for number, shift in enumerate(_OTTAVAS.values())}
_DECIMAL = deferred(r"[0-9]{1,9}(?:\.[0-9]{0,30})?(?:e[-+]?[0-9]{1,2})?")
_ABSOLUTE_VELOCITIES_FROM = 400


def apply_ottavas(reader: StaffReader, piece: Piece, log: Log) -> None:
    """MuseScore stores the pitch that is printed under the line."""
    lines = [
        line for line in reader.lines if line.element.tag == "Ottava" and is_on(line.element, "play", True)
    ]
    lines.sort(key=attrgetter("start"))
    starts, shifts = [line.start for line in lines], [ottava_shift(line.element) for line in lines]
    for note in reader.chords.notes if lines else ():
        tick = note.start - (id(note) in reader.chords.after_notes)
        index = bisect_right(starts, tick) - 1
        if index >= 0 and tick < lines[index].end:
            midi = note.midi + shifts[index]
            note.midi = midi if 0 <= midi <= 127 else playable(midi, log, piece.place(tick))


def ottava_shift(ottava: Element) -> int:
    subtype = ottava.find("subtype")
    name = word(ottava, "subtype") or "8va"
    if shift := _OTTAVAS.get(name) or _OTTAVAS_BY_NUMBER.get(name):
        return shift
    raise wrong(ottava if subtype is None else subtype, f"one of {', '.join(_OTTAVAS)}")


def apply_dynamics(notes: list[Note], readers: list[StaffReader], version: int) -> None:
    """`readers` are those of the part's staves."""
    dynamics = Dynamics()
    for tick, element in marks_of(readers, "Dynamic"):
        if is_on(element, "play", True):
            dynamics.mark(
                tick, word(element, "subtype"), max(integer(element.find("velocity"), -999, 999), 0)
            )
    dynamics.apply(notes)
    for reader in readers:
        for note, element in reader.chords.own_velocities:
            kind = word(element, "veloType") or ("user" if version >= _ABSOLUTE_VELOCITIES_FROM else "offset")
            if value := integer(element.find("velocity"), -9999, 9999):
                velocity = value if kind in ("user", "1") else note.velocity * (100 + value) // 100
                note.velocity = min(max(velocity, 1), 127)


def read_tempos(readers: list[StaffReader]) -> list[Tempo]:
    tempos: list[Tempo] = []
    for tick, element in sorted(marks_of(readers, "Tempo"), key=attrgetter("tick")):
        kind, speed = word(element, "type"), element.find("tempo")
        refers_back = kind in ("aTempo", "tempoPrimo") and is_on(element, "followText", True)
        if speed is None or not is_on(element, "play", True) or (refers_back and kind == "aTempo"):
            continue  # `a tempo` only ends a gradual change, which is a mark.
        if refers_back:
            tempos.append(
                tempos[0]._replace(tick=tick)
                if tempos and not tempos[0].tick
                else Tempo(tick, USUAL_MICROSECONDS)
            )
        elif _DECIMAL.fullmatch(text := word(element, "tempo")):
            # Quarters a second, to six digits.
            tempos += tempo_at(tick, round(60 * float(text), 2))
        else:
            raise wrong(speed, "a number")
    return settled(tempos)


def similes_of(reader: StaffReader, piece: Piece) -> Iterator[Simile]:
    """One for each measure that a measure repeat stands for."""
    staff, measures = reader.staff, piece.measures
    for tick, element in marks_of([reader], "MeasureRepeat", "RepeatMeasure"):
        count = max(integer(element.find("subtype"), 0, 8, 1), 1)
        # The sign is in the first of two measures, or the second of four.
        first = piece.measure_index(tick) - (count - 1) // 2
        for index in range(first, min(first + count, len(measures))) if first >= count else ():
            yield Simile(
                measures[index].start,
                measures[index].end,
                measures[index - count].start,
                staff.part,
                staff.number,
            )


def marks_of(readers: Iterable[StaffReader], *tags: str) -> Iterator[Mark]:
    return (mark for reader in readers for mark in reader.marks if mark.element.tag in tags)
