"""A row of a table, with its cells by the roles of their columns."""

from dataclasses import dataclass
from fractions import Fraction

from ...errors import InputError
from ...storage import limits
from ...storage.cells import cell_number, date_advice
from .grid import Grid

_EMPTY = frozenset(("NA", "N/A", "n/a", "#N/A", "NaN", "nan", "<NA>", "null", "NULL", "None"))


@dataclass(slots=True)
class Row:
    """`cells` are by role. The rest is filled in when the table is laid out; times are in quarters."""

    place: str
    cells: dict[str, str]
    mc: int = 0
    offset: Fraction = Fraction()
    onset: Fraction | None = None
    duration: Fraction | None = None
    start: int = 0
    end: int = 0

    def number(self, role: str) -> Fraction | None:
        text = self.cells.get(role)
        if not text:
            return None
        if (value := cell_number(text)) is None:
            raise InputError(
                f"{role} is {text!r}, which is not a number from 0{date_advice(text)}", self.place
            )
        return value


def rows_by_role(grid: Grid, roles: list[str]) -> list[Row]:
    rows = []
    for number, cells in grid.lines:
        place = f"line {number}"
        if any(cells[len(roles) :]):
            raise InputError(f"the row has {len(cells)} cells, but the header {len(roles)}", place)
        named = {role: cell for role, cell in zip(roles, cells, strict=False) if role and cell not in _EMPTY}
        longest = max(map(len, named.values()), default=0)
        limits.require_at_most(longest, limits.LABEL_LENGTH, "characters in a cell", place)
        rows.append(Row(place, named))
    return rows
