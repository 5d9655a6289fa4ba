"""The routes, described in OpenAPI 3.1."""

from ..version import __version__
from .parameters import Parameter
from .routes import ROUTES
from .work import Route

Json = dict[str, object]
_TEXT: Json = {"type": "string"}
_FILE: Json = {"type": "string", "format": "binary"}
_KINDS: dict[str, Json] = {
    "file": _FILE,
    "switch": {"type": "integer", "enum": [0, 1]},
    "number": {"type": "number"},
    "integer": {"type": "integer"},
    "text": _TEXT,
}
_ERRORS = {
    "400": "A parameter is missing, unknown or wrong",
    "403": "The Host or Origin is foreign, or a name leads out of the folder",
    "404": "The folder has no such file or model",
    "408": "The upload has stalled",
    "413": "The upload or the music is past a limit",
    "415": "The body is no form",
    "422": "A file cannot be read, or does not fit another",
    "500": "A model cannot be saved, or the job has failed",
    "503": "The queue is full, or the server is stopping",
    "504": "The job took longer than the time limit",
}
_HEADERS = {
    "X-Warning-Count": "how many warnings there are",
    "X-Warnings": "a JSON list of as many of them as fit",
    "X-Model-Name": "the name of a model that was saved, percent-encoded",
}


def _reference(kind: str, name: str) -> Json:
    return {"$ref": f"#/components/{kind}/{name}"}


def _record(*texts: str, **more: Json) -> Json:
    return {"type": "object", "properties": dict.fromkeys(texts, _TEXT) | more, "required": [*texts, *more]}


def _response(meaning: str, media_type: str, schema: Json) -> Json:
    return {"description": meaning, "content": {media_type: {"schema": schema}}}


def _schema(parameter: Parameter, in_url: bool) -> Json:
    schema = dict(_TEXT if in_url and parameter.kind == "file" else _KINDS[parameter.kind])
    if parameter.choices:
        schema["enum"] = list(parameter.choices)
    if parameter.least is not None:
        schema["minimum"] = parameter.least
    return {"type": "array", "items": schema} if parameter.repeats else schema


def _meaning(parameter: Parameter) -> str:
    return parameter.meaning + "; required, in the URL or the form" * parameter.is_required


def _operation(path: str, route: Route) -> Json:
    def form(has_uploads: bool) -> Json:
        members = {
            p.name: _schema(p, not has_uploads) | {"description": _meaning(p)} for p in route.parameters
        }
        return {"schema": {"type": "object", "properties": members, "additionalProperties": False}}

    result = (
        {"application/json": _reference("schemas", "Result"), "*/*": _FILE}
        if route.wraps
        else {route.gives: {}}
    )
    done = {
        "description": "The result",
        "content": {media_type: {"schema": schema} for media_type, schema in result.items()},
        "headers": {name: {"description": meaning, "schema": _TEXT} for name, meaning in _HEADERS.items()},
    }
    return {
        "operationId": path[1:],
        "summary": route.summary,
        "parameters": [
            {"name": p.name, "in": "query", "description": _meaning(p), "schema": _schema(p, True)}
            for p in route.parameters
        ],
        "requestBody": {
            "content": {"multipart/form-data": form(True), "application/x-www-form-urlencoded": form(False)}
        },
        "responses": {"200": done} | {status: _reference("responses", status) for status in _ERRORS},
    }


def _reading(summary: str, media_type: str, schema: Json, **more: object) -> Json:
    responses = {"200": _response(summary, media_type, schema), "403": _reference("responses", "403")}
    return {"get": {"summary": summary, "responses": responses, **more}}


def description() -> Json:
    warnings: Json = {"type": "array", "items": _reference("schemas", "Warning")}
    paths = {
        "/": _reading("The page", "text/html", _TEXT),
        "/openapi.json": _reading("This description", "application/json", {"type": "object"}),
        "/progress": _reading(
            "What the job with this ticket is doing, and the share that is done",
            "application/json",
            _record("doing", share={"type": ["number", "null"]}),
            parameters=[{"name": "ticket", "in": "query", "schema": _TEXT}],
        ),
    }
    encoding: Json = {"type": "string", "enum": ["utf-8", "base64"]}
    return {
        "openapi": "3.1.0",
        "info": {"title": "hmidi-bridge", "version": __version__},
        "paths": paths | {path: {"post": _operation(path, route)} for path, route in ROUTES.items()},
        "components": {
            "schemas": {
                "Warning": _record("id", "message", "place", "file"),
                "Error": _record("error", "cause", "place", "file", warnings=warnings),
                "Result": _record(
                    "name", "format", "media_type", "content", encoding=encoding, warnings=warnings
                ),
            },
            "responses": {
                status: _response(meaning, "application/json", _reference("schemas", "Error"))
                for status, meaning in _ERRORS.items()
            },
        },
    }
