"""What the routes answer, beside the Python API."""

import io
import json
from urllib.parse import urlencode

import pytest
from lxml import etree
from openapi_spec_validator import validate

import hmidi_bridge
from support import SERENADE, ST_ANNE, SUSANNA, harmony, run_cli, schema_errors, to_midi, without_labels

SETTINGS = {"BassLine": 1, "ActiveRhythm": 1, "StrongBeats": 1, "Dissonance": 0, "StrongBeatsDivision": 0.5}


def reduced(**choices):
    output = io.BytesIO()
    hmidi_bridge.reduce(SERENADE, output, **choices)
    return output.getvalue()


def test_simple_takes_a_url_a_form_or_an_upload_and_load_repeats_it(server):
    fields = SETTINGS | {"threshold": 2, "targetXml": SERENADE.name}
    first = server.query("/simple", **fields, modelName="Dvořák 2")
    form = {"Content-Type": "application/x-www-form-urlencoded"}
    replies = [
        first,
        server.send("POST", "/simple", urlencode(fields | {"modelName": ""}), form),
        server.post("/simple", **fields | {"targetXml": SERENADE}),
        server.post("/load?modelFile=Dvo%C5%99%C3%A1k+2", targetXml=SERENADE),
        server.post("/load", targetXml=SERENADE, modelFile=first.headers["X-Model-Name"]),
    ]
    features = "BassLine,ActiveRhythm,StrongBeats"
    expected = reduced(threshold=2, features=features, division=0.5, labels="numerals", color_nonchord=True)
    assert {reply.body for reply in replies} == {expected}
    assert (schema_errors(expected), harmony(expected, "numeral")[0], b"#FF0000" in expected) == (
        [],
        "I",
        True,
    )
    assert first.headers["Content-Type"].startswith("application/vnd.recordare.musicxml+xml")


@pytest.mark.parametrize("features", [SETTINGS, {}], ids=["chosen", "shipped"])
def test_learn_saves_a_model_that_load_and_the_command_line_use(server, features):
    samples = {
        "sampleInXml": [SERENADE.name, ST_ANNE],
        "sampleOutXml": [("p.xml", reduced(level="easy")), SUSANNA],
    }
    reply = server.post("/learn", targetXml=SERENADE, **samples, **features)
    name = reply.headers["X-Model-Name"]
    (warning,) = json.loads(reply.headers["X-Warnings"])
    assert (warning["id"], warning["file"], reply.headers["X-Warning-Count"]) == (
        "pair-left-out",
        SUSANNA.name,
        "1",
    )
    assert server.post("/load", targetXml=SERENADE, modelFile=name).body == reply.body
    model = server.folder / f"models/{name}.json"
    assert reduced(model=model, labels="numerals", color_nonchord=True) == reply.body
    assert server.post("/reduce", file=SERENADE, model=name).content == reduced(model=model)


@pytest.mark.parametrize(
    ("command", "fields", "options"),
    [
        ("convert", {"format": "midi", "chord-track": 1, "no-repeats": 1}, "--chord-track --no-repeats"),
        ("convert", {"format": "csv", "symbols": "German"}, "--symbols german"),
        ("analyze", {"format": "mei", "replace": "true", "labels": "both"}, "--replace --labels both"),
        (
            "reduce",
            {"format": "musicxml", "level": "easy", "solo": ["1", "Alto"]},
            "--level easy --solo 1 --solo Alto",
        ),
    ],
)
def test_an_upload_gives_what_the_command_gives(server, tmp_path, command, fields, options):
    output = tmp_path / "result"
    assert run_cli(command, ST_ANNE, "-o", output, "--format", fields["format"], *options.split()).status == 0
    assert server.post(f"/{command}", file=ST_ANNE, **fields).content == output.read_bytes()
    assert server.post(f"/{command}", file=ST_ANNE, **fields, answer="file").body == output.read_bytes()


def test_embed_and_its_warnings(server):
    bare = ("Süß.xml", without_labels(SUSANNA.read_bytes()))
    table = ("a.tsv", hmidi_bridge.write(hmidi_bridge.read(SUSANNA), format="tsv", warnings=[]))
    reply = server.post("/embed", file=bare, analysis=table, format="midi", plain=1)
    assert harmony(reply.content, "onset") == harmony(to_midi(SUSANNA, plain=True), "onset")
    assert reply.json["name"] == "Süß.hmidi.mid"
    assert "plain-loses-detail" in [warning["id"] for warning in reply.json["warnings"]]
    strict = server.post("/embed", file=bare, analysis=table, format="midi", plain=1, strict=1)
    assert (strict.status, strict.json["warnings"]) == (422, reply.json["warnings"])


def test_a_score_in_utf16_keeps_its_bytes(server):
    data = ST_ANNE.read_text("utf-8").replace("UTF-8", "UTF-16").encode("utf-16")
    reply = server.post("/analyze", file=("a.xml", data))
    assert etree.fromstring(reply.content).tag == "score-partwise"
    assert harmony(reply.content, "numeral") == harmony(ST_ANNE, "numeral")


def test_openapi_is_valid_and_has_every_route(server):
    description = server.send("GET", "/openapi.json").json
    validate(description)
    assert set(description["paths"]) >= {
        "/simple",
        "/learn",
        "/load",
        "/convert",
        "/analyze",
        "/embed",
        "/reduce",
    }
    names = [parameter["name"] for parameter in description["paths"]["/simple"]["post"]["parameters"]]
    assert {*SETTINGS, "threshold", "targetXml", "modelName"} <= set(names)
