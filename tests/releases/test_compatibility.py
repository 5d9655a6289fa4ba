"""What a release promised. Its folder is never edited; a later release adds one of its own."""

import inspect
import json
from dataclasses import fields, is_dataclass, replace
from pathlib import Path

import pytest

import hmidi_bridge
from hmidi_bridge.api import Choices
from hmidi_bridge.cli.main import COMMANDS, command_parser
from hmidi_bridge.formats.midi import codec, detail
from hmidi_bridge.reduction import models
from hmidi_bridge.reduction.picking import opinion
from hmidi_bridge.reduction.tones import Tones
from hmidi_bridge.server.routes import ROUTES
from midi_files import chunks
from support import harmony, run_cli

FOLDER = Path(__file__).parent
WRITTEN = sorted(path for path in FOLDER.glob("[0-9]*/files/*") if ".expected" not in path.name)


def surface():
    """Each name that programs rely on, with its parameters, members or options."""
    found = {"Choices": list(Choices.__annotations__)}
    for name in set(hmidi_bridge.__all__) - {"__version__"}:
        value = getattr(hmidi_bridge, name)
        if inspect.isfunction(value) or is_dataclass(value) or hasattr(value, "_fields"):
            parameters = enumerate(inspect.signature(value).parameters.values())
            found[f"{name}()"] = [
                f"{p.name} at {i}" if p.kind is p.POSITIONAL_OR_KEYWORD else p.name for i, p in parameters
            ]
        if inspect.isclass(value):
            own = (
                {*vars(value), *(field.name for field in fields(value))}
                if is_dataclass(value)
                else vars(value)
            )
            found[name] = sorted(member for member in own if member[0] != "_") + [
                f"is {base.__name__}" for base in value.__mro__[1:-1]
            ]
    for command in COMMANDS:
        actions = command_parser(command)._actions
        found[command] = [
            f"{flag} {choice}".strip()
            for a in actions
            for flag in a.option_strings or [a.metavar]
            for choice in a.choices or [""]
        ]
    for path, route in ROUTES.items():
        found[path] = [f"{p.name} {choice}".strip() for p in route.parameters for choice in p.choices or [""]]
    return found


@pytest.mark.parametrize(
    "path", sorted(FOLDER.glob("[0-9]*/surface.json")), ids=lambda path: path.parent.name
)
def test_the_api_and_the_options_are_still_there(path):
    now = surface()
    assert {
        name: lost
        for name, was in json.loads(path.read_text()).items()
        if (lost := set(was) - set(now[name]))
    } == {}


@pytest.mark.parametrize("path", WRITTEN, ids=lambda path: path.name)
def test_a_released_file_opens_whole(path):
    piece = hmidi_bridge.read(path, strict=True)
    assert hmidi_bridge.write(piece, format="tsv", warnings=[]).decode() == Path(
        f"{path}.expected.tsv"
    ).read_text("utf-8")
    if (model := Path(f"{path}.expected.json")).exists():
        assert replace(piece, source=str(model)) == hmidi_bridge.read(model)


def test_the_released_files_use_every_event_and_detail_field():
    data = (FOLDER / "1.0/files/everything.mid").read_bytes()
    events = [event for track in chunks(data)[1:] for _, _, event in track]
    assert {event[2] for event in events if event[:2] == b"\xff\x68"} == set(codec.TITLES)
    later = {detail.NOTES, detail.MARKS}
    assert {event[2] for event in events if event[:2] == b"\xff\x69"} == set(detail.TITLES) - later
    assert {
        number for event in events if event[:3] == b"\xff\x69\x03" for number in detail._fields(event, 6)
    } == set(range(1, 13))
    assert hmidi_bridge.strip(data) == (FOLDER / "1.0/everything.stripped.mid").read_bytes()


def chances(path):
    """What a reduction model thinks of its release's ensemble."""
    piece = hmidi_bridge.read(path.parent.parent / "ensemble.json")
    found = opinion(Tones(piece, range(len(piece.parts))), models.load(str(path)))
    return [*map(float, found.is_kept), *found.chance.tolist()]


def analysed(path):
    piece = hmidi_bridge.analyze(path.parent.parent / "hymn.musicxml", replace=True, model=path)
    return [" ".join(row) for row in harmony(piece, "onset", "key", "symbol", "cadence")]


@pytest.mark.parametrize("path", sorted(FOLDER.glob("[0-9]*/models/*.expected")), ids=lambda path: path.stem)
def test_a_released_model_gives_its_results(path):
    model, expected = path.with_suffix(""), json.loads(path.read_text())
    if model.suffix == ".npz":
        assert analysed(model) == expected
    else:
        assert chances(model) == pytest.approx(expected, abs=0.01)


@pytest.mark.parametrize(("release", "protocol"), [("1.0", 1), ("1.1", 2)])
def test_a_released_plugins_request_is_still_answered(tmp_path, monkeypatch, release, protocol):
    monkeypatch.chdir(FOLDER / release)
    assert run_cli("plugin", "plugin-request.json", tmp_path / "answer.json").status == 0
    answer, expected = (
        json.loads(path.read_text()) for path in (tmp_path / "answer.json", Path("plugin-answer.json"))
    )
    assert (answer["protocol"], answer["rows"], answer["plan"]["add"]) == (
        protocol,
        expected["rows"],
        expected["plan"]["add"],
    )
