"""Taking values out of decoded JSON that anyone may have written."""

import re
from fractions import Fraction
from typing import Any

from ..errors import InputError
from ..storage import limits

Data = dict[str, Any]
_QUARTERS = re.compile(r"[0-9]{1,20}(?:/[1-9][0-9]{0,19})?")


def without_empty(**fields: object) -> Data:
    return {name: value for name, value in fields.items() if value not in ("", None, [], {})}


def _whole(value: Any) -> Any:
    """Some programs write 4 as 4.0."""
    return int(value) if isinstance(value, float) and value.is_integer() else value


class Fields:
    """A JSON object whose members are checked as they are taken. `what` names it in errors."""

    def __init__(self, data: object, what: str) -> None:
        if not isinstance(data, dict):
            raise InputError(f"{what} must be an object")
        self.data, self.what = data, what

    def __contains__(self, name: str) -> bool:
        return self.data.get(name) is not None

    def wrong(self, name: str, expected: str) -> InputError:
        return InputError(f"{name!r} of {self.what} must be {expected}")

    def text(self, name: str) -> str:
        value = self.data.get(name) if name in self else ""
        if not isinstance(value, str) or re.search("[\ud800-\udfff]", value):
            raise self.wrong(name, "text")
        limits.require_at_most(len(value), limits.LABEL_LENGTH, f"characters in {name!r} of {self.what}")
        return value

    def texts(self, name: str) -> list[str]:
        values = self.data.get(name, [])
        if not isinstance(values, list):
            raise self.wrong(name, "a list of texts")
        return [Fields({name: value}, self.what).text(name) for value in values]

    def number(self, name: str, lowest: int, highest: int, default: int | None = None) -> int:
        value = _whole(self.data.get(name, default))
        if type(value) is not int or not lowest <= value <= highest:
            raise self.wrong(name, f"a whole number from {lowest} to {highest}")
        return value

    def flag(self, name: str) -> bool:
        return self.data.get(name) is True

    def numbers(self, name: str, lowest: int, highest: int) -> list[int]:
        given = self.data.get(name, [])
        values: list[Any] = list(map(_whole, given)) if isinstance(given, list) else [None]
        if any(type(v) is not int or not lowest <= v <= highest for v in values):
            raise self.wrong(name, f"a list of whole numbers from {lowest} to {highest}")
        return values

    def quarters(self, name: str) -> Fraction:
        value = self.data.get(name)
        if not isinstance(value, str) or not _QUARTERS.fullmatch(value):
            raise self.wrong(name, 'a fraction in quotes, such as "3/2"')
        return Fraction(value)

    def child(self, name: str, what: str) -> "Fields":
        return Fields(self.data.get(name, {}), what)

    def children(self, name: str, what: str) -> list["Fields"]:
        return objects(self.data.get(name, []), what)


def objects(data: object, what: str) -> list[Fields]:
    if not isinstance(data, list):
        raise InputError(f"a list was expected, with {what} in each place")
    return [Fields(item, what) for item in data]
