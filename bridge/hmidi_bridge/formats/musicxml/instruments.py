"""A player's changes of instrument: by a `<sound>`, or by notes that name another of the part's."""

from ...playback.marking import Marking
from ...storage.xmlfile import Element, text_of
from .values import program_of


class Instruments:
    def __init__(self, marking: Marking) -> None:
        self._marking = marking
        self._names: dict[str | None, str] = {}
        self._programs: dict[str | None, int] = {}
        self._program = 0
        self._named: str | None = None
        self._latest = -1

    def read_list(self, entry: Element) -> None:
        for item in entry.iterfind("score-instrument"):
            self._names[item.get("id")] = text_of(item.find("instrument-name"))
        for item in entry.iterfind("midi-instrument"):
            if (program := program_of(item.find("midi-program"))) is not None:
                self._programs[item.get("id")] = program
        self._named, self._program = next(iter(self._programs.items()), (None, 0))

    def play(self, name: str | None, tick: int) -> None:
        """Of two instruments that share a staff and play together, the first is heard."""
        if name != self._named and name in self._programs and tick > self._latest:
            self._named = name
            self._change(tick, self._names.get(name, ""), self._programs[name])
        self._latest = max(self._latest, tick)

    def read_sound(self, sound: Element, tick: int) -> None:
        for item in sound.iterchildren("midi-instrument", "instrument-change"):
            name, program = item.get("id"), program_of(item.find("midi-program"))
            if program is not None:
                self._programs[name] = program
            if name in self._programs and (program is not None or item.tag == "instrument-change"):
                self._change(tick, self._names.get(name, ""), self._programs[name])

    def _change(self, tick: int, name: str, program: int) -> None:
        if program != self._program:
            self._program = program
            self._marking.add(tick, "instrument", name, program)
