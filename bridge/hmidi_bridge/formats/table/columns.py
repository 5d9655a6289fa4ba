"""What each column of a table is: by its name, and where that does not tell, by what it holds."""

import re
from collections.abc import Callable
from itertools import pairwise

from ...errors import InputError, Log
from ...labels.rows import COLUMNS
from ...storage.cells import cell_number
from ...storage.patterns import deferred
from .grid import Grid
from .headers import CHORDS, PLACES, TEXTS, role_of, slot_of
from .texts import is_degree, is_label, is_numeral, seconds

NEEDED = (
    "the table needs a column measure (or bar, mc, seconds), and one of chord, symbol, numeral, root and key"
)
_METER = deferred(r"[0-9]+ ?/ ?[0-9]+|C\|?")


def mostly(test: Callable[[str], object], values: list[str]) -> bool:
    sample = values[:200]
    return 2 * sum(bool(test(value)) for value in sample) > len(sample)


def _is_number(text: str) -> bool:
    return seconds(text) is not None or cell_number(text) is not None


class Columns:
    """`roles` has an entry for each column, which is empty for one that is not read."""

    def __init__(self, grid: Grid, log: Log, in_seconds: bool = False) -> None:
        self.grid, self.log = grid, log
        self.place = f"line {len(grid.title) + 1}"
        width = len(grid.header) or max((len(cells) for _, cells in grid.lines), default=0)
        self.names = grid.header or [""] * width
        self.roles = [role_of(name) for name in self.names]
        if (
            not grid.header
            and width >= len(COLUMNS)
            and all(self._holds(i, _is_number) for i in (0, 2, 3, 4))
        ):
            self.roles[: len(COLUMNS)] = COLUMNS
        self._settle_texts()
        self._settle_places(in_seconds)
        if not set(self.roles) & {*PLACES, "beats", "duration"} or not self._has_harmony():
            raise InputError(NEEDED, self.place)
        self._report_unread()

    def values(self, index: int) -> list[str]:
        return [cells[index] for _, cells in self.grid.lines if index < len(cells) and cells[index]]

    def _holds(self, index: int, test: Callable[[str], object]) -> bool:
        return mostly(test, self.values(index))

    def _has_harmony(self) -> bool:
        return any(role in CHORDS or role == "key" or role[-1:].isdigit() for role in self.roles)

    def _free(self, test: Callable[[str], object]) -> list[int]:
        return [index for index, role in enumerate(self.roles) if not role and self._holds(index, test)]

    def _rename(self, old: str, new: str) -> None:
        self.roles = [new if role == old else role for role in self.roles]

    def _name(self, index: int) -> str:
        return repr(self.names[index][:40]) if self.names[index] else str(index + 1)

    def _guess(self, index: int, role: str, is_evident: bool = False) -> None:
        self.roles[index] = role
        if self.names[index] or not is_evident:
            message = (
                f"the column {self._name(index)} is taken as {role}; a header with known names settles it"
            )
            self.log.warn("guessed-columns", message, self.place)

    def _settle_texts(self) -> None:
        roles = self.roles
        slots = {index: slot for index, name in enumerate(self.names) if (slot := slot_of(name))}
        if len(slots) > 1:
            for index, (role, number) in slots.items():
                roles[index] = f"{role} {number}"
        if roles.count("measure") > 1 and any(roles.count(role) > 1 for role in TEXTS):
            raise InputError("tables stand side by side; put all rows under one header", self.place)
        if "pitches" in roles:
            return
        if (
            "function" in roles
            and "numeral" not in roles
            and self._holds(roles.index("function"), is_numeral)
        ):
            roles[roles.index("function")] = "numeral"
        for index, role in enumerate(roles):
            if role == "symbol" and "chord" not in roles and self._holds(index, is_numeral):
                roles[index] = "chord"
            elif role == "label" and set(roles) & CHORDS - {"label"} and not self._holds(index, is_degree):
                roles[index] = "aside"
        if not set(roles) & CHORDS and len(slots) < 2:
            for index, role in zip(self._free(is_label), ("chord", "label"), strict=False):
                if role == "chord" or self._holds(index, is_numeral) != self._holds(index - 1, is_numeral):
                    self._guess(index, role, is_evident=role == "chord")

    def _settle_places(self, in_seconds: bool) -> None:
        for index, role in enumerate(self.roles):
            # Takt is the meter too. Beside mc, a measure is whatever the score prints.
            may_be_meter = role == "time" or (role == "measure" and "mc" not in self.roles)
            if may_be_meter and self._holds(index, _METER.fullmatch):
                self.roles[index] = "meter"
        if "measures" in self.roles and not {"mc", "measure"} & set(self.roles):
            counts = [cell_number(text) or 0 for text in self.values(self.roles.index("measures"))]
            is_rising = counts == sorted(counts) and len(set(counts)) > (
                1 if self.roles[0] == "measures" else 2
            )
            if not all(counts) or (is_rising and not any(count % 1 for count in counts)):
                self._rename("measures", "measure")
        if not set(self.roles) & PLACES:
            if "frame" in self.roles:
                raise InputError("the times are not in seconds; export them so", self.place)
            self._guess_places(in_seconds)
        if {"mc", "measure"} & set(self.roles):
            self._settle_beats()
            return
        self._rename("position", "measure")
        if "offset" in self.roles and "onset" in self.roles:
            self._rename("onset", "start")
            self._rename("offset", "end")
        if "start" in self.roles and "end" in self.roles:
            starts, ends = (map(seconds, self.values(self.roles.index(role))) for role in ("start", "end"))
            steps = {b[0] - a[1] for a, b in pairwise(zip(starts, ends, strict=False)) if a[1] and b[0]}
            if steps == {1} and not in_seconds:
                self._rename("start", "measure")
                self._rename("end", "last_measure")
                return
        for role in ("start", "time"):
            if role in self.roles and not {"seconds", "onset", "measure"} & set(self.roles):
                index = self.roles.index(role)
                self.roles[index] = "seconds"
                if self._may_be_measures(index):
                    self._guess(index, "seconds")

    def _may_be_measures(self, index: int) -> bool:
        values = self.values(index)[:20]
        return (
            bool(values)
            and values[0][0] == "1"
            and all(re.fullmatch(r"\d+(?:[.,]\d\d?)?", v) for v in values)
        )

    def _settle_beats(self) -> None:
        """Beside a measure, several names can mean the beat."""
        for role in ("position", "onset", "beats", "time", "start"):
            if role in self.roles and not {"beat", "offset"} & set(self.roles):
                index = self.roles.index(role)
                numbers = [cell_number(text) for text in self.values(index)]
                if numbers and all(n is not None and n < 13 for n in numbers) and self._starts_over(index):
                    self.roles[index] = "beat" if all(numbers) else "offset"

    def _starts_over(self, index: int) -> bool:
        """Whether the column has 0 or 1 in the first row of most measures."""
        column = next(i for i, role in enumerate(self.roles) if role in ("mc", "measure"))
        rows = [cells for _, cells in reversed(self.grid.lines) if len(cells) > max(index, column)]
        firsts = {cells[column]: cells[index] for cells in rows if cells[column]}
        return mostly(lambda text: not text or cell_number(text) in (0, 1), list(firsts.values()))

    def _guess_places(self, in_seconds: bool) -> None:
        numeric = self._free(_is_number)
        if not numeric:
            return
        first, *others = numeric
        if in_seconds or are_seconds([cells[first:] for _, cells in self.grid.lines]):
            self._guess(first, "seconds", is_evident=bool(others) or not self._may_be_measures(first))
            self._guess_ends(first, others)
            return
        if len(others) > 1:
            raise InputError(f"the columns of numbers need names: {NEEDED}", self.place)
        self._guess(first, "measure", is_evident=self.values(first)[0] != "0")
        for index in others:
            role = "beat" if all(map(cell_number, self.values(index))) else "offset"
            self._guess(index, role, is_evident=self._starts_over(index))

    def _guess_ends(self, first: int, others: list[int]) -> None:
        """After the start comes the end, or in Sonic Visualiser a value and then perhaps the duration."""
        scores: dict[tuple[int, str], float] = {}
        for index in others:
            cells = (cells for _, cells in self.grid.lines if len(cells) > index)
            pairs = [(seconds(row[first]) or 0, seconds(row[index]) or 0) for row in cells]
            steps = list(pairwise(pairs))
            if index == others[0] and 2 * sum(end >= start for start, end in pairs) > len(pairs):
                scores[index, "end"] = 0.5 + sum(abs(a[1] - b[0]) < 0.02 or a[0] == a[1] for a, b in steps)
            lengths = sum(abs(sum(a) - b[0]) < 0.02 for a, b in steps)
            if 2 * lengths > len(steps) or index == others[-1] != others[0]:
                scores[index, "duration"] = lengths
        for index in others:
            self.roles[index] = "aside"
        if scores:
            index, role = max(scores, key=scores.__getitem__)
            self._guess(index, role, is_evident=role == "end" or scores[index, role] > 0)
        elif others:
            message = f"the column {others[0] + 1} is neither an end nor a duration, and is not read"
            self.log.warn("unread-column", message, self.place)

    def _report_unread(self) -> None:
        for index, role in enumerate(self.roles):
            is_twin = role not in ("", "aside") and role in self.roles[:index]
            if self.values(index) != self.values(self.roles.index(role)) if is_twin else self._matters(index):
                message = f"the column {self._name(index)} is not read; give it a known name of its own"
                self.log.warn("unread-column", message, self.place)
            if is_twin or role == "aside":
                self.roles[index] = ""

    def _matters(self, index: int) -> bool:
        """Whether a column that is not read looks as if it would change a chord or its place."""
        roles = set(self.roles)
        if "pitches" in roles or self.roles[index] not in ("", "position", "seconds", "start", "time"):
            return False
        if not self.roles[index] and self._holds(index, is_label):
            return True
        if not roles & {"mc", "measure"} or roles & {"offset", "beat"}:
            return False
        if self.roles[index]:
            measures = self.values(self.roles.index("mc" if "mc" in roles else "measure"))
            return len(set(measures)) < len(self.values(index))
        numbers = [cell_number(text) or 0 for text in self.values(index)]
        return any(numbers) and max(numbers) < 13 and not all(b - a == 1 for a, b in pairwise(numbers))


def are_seconds(rows: list[list[str]]) -> bool:
    """Whether rows with no header start with times, and not with measures."""
    firsts = [cells[0].rstrip(".:") for cells in rows if cells and seconds(cells[0]) is not None]
    pairs = [(seconds(cells[0]), seconds(cells[1])) for cells in rows if len(cells) > 2]
    is_chain = bool(pairs) and all(a[1] == b[0] for a, b in pairwise(pairs)) and pairs[0][1] is not None
    is_chain = is_chain and pairs[0][0] != pairs[0][1] and (len(pairs) > 2 or pairs[0][0] == 0)
    is_whole = not any((seconds(text) or 0) % 1 for text in firsts)
    if is_whole and firsts and seconds(firsts[0]) == 1 and not is_chain:
        # A spreadsheet may have saved the measures as 1.0 or 1.00.
        return any(len(text.partition(".")[2]) > 2 or ":" in text for text in firsts)
    return is_chain or not all(text.isdigit() for text in firsts)
