"""Bad requests, and the guards."""

import os
import sys

import pytest

from serving import multipart
from support import SERENADE, ST_ANNE, SUSANNA, run_cli

GOOD = {"targetXml": SERENADE.name, "threshold": 1, "BassLine": 1}
PAIR = {"targetXml": SERENADE, "sampleInXml": SERENADE, "BassLine": 1}


@pytest.mark.parametrize(
    ("path", "fields", "status", "told"),
    [
        ("/simple", {"BassLine": 1}, 400, "targetXml and threshold must be given"),
        ("/simple", GOOD | {"threshold": "nan"}, 400, "threshold must be a number"),
        ("/simple", GOOD | {"threshold": 2}, 400, "0 to 1"),
        ("/simple", GOOD | {"threshold": [0, 1]}, 400, "given twice"),
        ("/simple", GOOD | {"BassLine": 2}, 400, "BassLine must be 0 or 1"),
        ("/simple", GOOD | {"BassLine": 0}, 400, "no feature is 1"),
        ("/simple", GOOD | {"BaseLine": 1}, 400, "did you mean BassLine?"),
        ("/simple", GOOD | {"StrongBeatsDivision": 2}, 400, "one of 0.25, 0.5, 1"),
        ("/simple", GOOD | {"targetXml": "nothing.xml"}, 404, "nothing.xml: there is no such file"),
        ("/simple", GOOD | {"targetXml": "<score-partwise/>"}, 400, "sent as a file"),
        ("/simple", GOOD | {"targetXml": ("cut.xml", SERENADE.read_bytes()[:900])}, 422, "cut.xml: line"),
        ("/simple", GOOD | {"targetXml": ("empty.xml", b"")}, 422, "empty.xml"),
        ("/learn", PAIR | {"sampleOutXml": ST_ANNE}, 422, "st-anne.musicxml: does not line up"),
        ("/learn", PAIR | {"sampleOutXml": [ST_ANNE, ST_ANNE]}, 400, "1 against 2"),
        ("/load", {"targetXml": SERENADE, "modelFile": "never"}, 404, "never: no model"),
        ("/load", {"targetXml": SERENADE, "modelFile": SUSANNA.name}, 422, "no whole reduction model"),
        ("/convert", {"file": SUSANNA, "format": "pdf"}, 400, "format must be one of midi"),
        ("/convert", {"file": SUSANNA, "format": "midi", "dialect": "elvish"}, 400, "elvish"),
        ("/convert", {"file": SUSANNA, "format": "mei", "staff": 0}, 400, "a whole number from 1"),
        ("/nowhere", {}, 404, "no such route"),
        ("/openapi.json", {}, 405, "does not take POST"),
    ],
)
def test_a_bad_request_is_told_its_cause(server, path, fields, status, told):
    reply = server.post(path, **fields)
    assert (reply.status, told in reply.json["error"]) == (status, True), reply.body
    assert str(server.folder) not in reply.json["error"]


@pytest.mark.parametrize(
    ("kind", "status"),
    [("application/json", 415), ("multipart/form-data", 400), ("multipart/form-data; boundary=a", 400)],
)
def test_a_body_that_is_no_form(server, kind, status):
    reply = server.send("POST", "/simple", b'{"threshold": 1}', {"Content-Type": kind})
    assert (reply.status, "form" in reply.json["error"]) == (status, True)


@pytest.mark.skipif(os.name != "posix", reason="needs symbolic links")
def test_no_name_leaves_the_folder(server):
    outside = server.folder.parent / "outside.json"
    outside.write_bytes(SERENADE.read_bytes())
    (server.folder / "models").mkdir(exist_ok=True)
    for link, target in (("link.xml", outside), ("up", outside.parent), ("models/linked.json", outside)):
        (server.folder / link).symlink_to(target)
    for name in (
        "../outside.json",
        "..\\outside.json",
        outside,
        "link.xml",
        "up/outside.json",
        "C:\\a.xml",
        "a\0",
        "NUL",
    ):
        assert server.query("/simple", **GOOD | {"targetXml": name}).status == 403, name
        assert server.query("/load", targetXml=SERENADE.name, modelFile=name).status == 403, name
    assert server.query("/load", targetXml=SERENADE.name, modelFile="..%2F..%2Foutside").status == 403
    statuses = [
        server.query("/simple", **GOOD, modelName=name).status
        for name in ("../outside", "/a", "con", "linked")
    ]
    assert (statuses, outside.read_bytes()) == ([400, 400, 400, 403], SERENADE.read_bytes())


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"Host": "localhost:PORT", "Origin": "http://localhost:PORT"}, 200),
        ({"Host": "example.org:PORT"}, 403),
        ({"Host": "localhost.example.org:PORT"}, 403),
        ({"Origin": "http://example.org"}, 403),
        ({"Origin": "http://localhost:1"}, 403),
        ({"Origin": "null"}, 403),
        ({"Sec-Fetch-Site": "cross-site"}, 403),
    ],
)
def test_another_site_cannot_use_it(server, headers, status):
    headers = {name: value.replace("PORT", str(server.port)) for name, value in headers.items()}
    assert server.send("GET", "/", None, headers).status == status
    assert server.send("POST", f"/convert?file={SUSANNA.name}&format=lab", None, headers).status == status


@pytest.mark.parametrize("is_chunked", [False, True])
def test_a_large_upload_is_refused_before_its_end(server, is_chunked):
    body, headers = multipart({"file": ("big.mid", bytes(2**21 + 999))})
    connection = server.connect()
    connection.putrequest("POST", "/convert")
    size = {"Transfer-Encoding": "chunked"} if is_chunked else {"Content-Length": str(10**10)}
    for header in (headers | size).items():
        connection.putheader(*header)
    connection.endheaders(b"%x\r\n%b\r\n" % (len(body), body) if is_chunked else None)
    response = connection.getresponse()
    assert (response.status, b"limit of 2 MB" in response.read()) == (413, True)
    connection.close()


def test_an_upload_does_not_start_musescore(server):
    reply = server.post(
        "/convert", file=("old.mscx", b'<museScore version="1.14"></museScore>'), format="midi"
    )
    assert (reply.status, "newer MuseScore" in reply.json["error"]) == (422, True)
    assert not (server.folder.parent / "started").exists()


def test_a_port_that_is_taken_is_told(server):
    result = run_cli("serve", "--port", server.port, "--dir", server.folder, "--no-browser")
    assert (result.status, "give another --port" in result.err) == (1, True)


def test_without_the_extra_one_line_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "uvicorn", None)
    monkeypatch.delitem(sys.modules, "hmidi_bridge.server.running", raising=False)
    result = run_cli("serve")
    assert (result.status, result.err.count("\n"), 'pip install ".[serve]"' in result.err) == (1, 1, True)
