"""What a route takes. The same table checks a request and describes the route in OpenAPI."""

from collections.abc import Iterable, Sequence
from dataclasses import fields
from difflib import get_close_matches
from typing import Any, Literal, NamedTuple, get_args, get_origin

from ..errors import UsageError
from ..options import Options
from ..storage.cells import cell_number
from .folder import File

_SWITCHES = {
    "1": True,
    "true": True,
    "on": True,
    "yes": True,
    "0": False,
    "false": False,
    "off": False,
    "no": False,
}
Given = dict[str, Any]


class Parameter(NamedTuple):
    name: str
    kind: Literal["file", "switch", "number", "integer", "text"]
    meaning: str
    is_required: bool = False
    repeats: bool = False
    choices: Sequence[object] = ()
    least: int | None = None


def _option(name: str, annotation: object) -> Parameter:
    meaning = f"as --{name.replace('_', '-')} on the command line"
    if annotation is bool:
        return Parameter(name, "switch", "0 is --no-repeats" if name == "repeats" else meaning)
    if int in get_args(annotation):
        return Parameter(name, "integer", meaning, least=None if name == "offset" else 1)
    choices = get_args(annotation) if get_origin(annotation) is Literal else ()
    return Parameter(name, "text", meaning, choices=choices)


OPTIONS = tuple(_option(field.name, field.type) for field in fields(Options))


def options_of(given: Given) -> Options:
    return Options(**{option.name: given[option.name] for option in OPTIONS if option.name in given})


def checked(parameters: Sequence[Parameter], items: Iterable[tuple[str, str | File]]) -> Given:
    """Names may be in any case, and have hyphens. An empty field, as a form sends it, is not given."""
    known = {_plain(parameter.name): parameter for parameter in parameters}
    given: Given = {}
    for name, sent in items:
        if _plain(name) == "norepeats" and "repeats" in known:
            name, sent = "repeats", str(sent != "" and not _value(known["repeats"], sent))
        if (parameter := known.get(_plain(name))) is None:
            near = get_close_matches(_plain(name)[:50], known, 1)
            names = ", ".join(parameter.name for parameter in parameters)
            advice = f"did you mean {known[near[0]].name}?" if near else f"this route takes {names}"
            raise UsageError(f"there is no parameter {name[:50]!r}; {advice}")
        if sent == File("", b"") or (isinstance(sent, str) and not sent.strip()):
            continue
        value = _value(parameter, sent)
        if parameter.repeats:
            given.setdefault(parameter.name, []).append(value)
        elif given.setdefault(parameter.name, value) != value:
            raise UsageError(f"{parameter.name} is given twice, with different values")
    if missing := [p.name for p in parameters if p.is_required and p.name not in given]:
        raise UsageError(f"{' and '.join(missing)} must be given, in the URL or a form")
    return given


def _plain(name: str) -> str:
    return "".join(filter(str.isalnum, name.lower()))


def _value(parameter: Parameter, sent: str | File) -> object:
    if parameter.kind == "file":
        return (
            File(sent.strip()) if isinstance(sent, str) else sent._replace(name=sent.name or parameter.name)
        )
    if isinstance(sent, File):
        raise UsageError(f"{parameter.name} takes a value, and not a file")
    text = sent.strip()
    value: object = text.lower() if parameter.choices else text
    expected = "a number"
    if parameter.kind == "switch":
        value, expected = _SWITCHES.get(text.lower()), "0 or 1"
    elif parameter.kind != "text":
        number = cell_number(text) if len(text) < 20 else None
        value = None if number is None or abs(number) > 10**9 else float(number)
    if parameter.kind == "integer":
        least = parameter.least
        is_whole = isinstance(value, float) and value.is_integer() and (least is None or value >= least)
        value = int(value) if isinstance(value, float) and is_whole else None
        expected = "a whole number" + (f" from {least}" if least is not None else "")
    if parameter.choices:
        value = value if value in parameter.choices else None
        expected = f"one of {', '.join(map(str, parameter.choices))}"
    if value is None:
        raise UsageError(f"{parameter.name} must be {expected}, not {text[:50]!r}")
    return value
