"""`plugin`: one request of the MuseScore plugin. The answer is a file, since plugins cannot read errors."""

import json
from argparse import ArgumentParser, Namespace

from ..errors import Log
from ..formats.json_model import parse_json
from ..plugin.protocol import PROTOCOLS, answer, protocol_of
from ..storage import files
from ..version import __version__
from .console import describe


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("request", metavar="REQUEST.json")
    parser.add_argument("answer", metavar="ANSWER.json")


def run(args: Namespace) -> int:
    log, protocol = Log(), PROTOCOLS[0]
    try:
        request = parse_json(files.read_whole(args.request), log, "the request")
        protocol = protocol_of(request)
        result = answer(request, log)
    except Exception as error:
        message = describe(error)
        result = {"error": message if ": " in message else message[:1].upper() + message[1:]}
    warnings = [
        ": ".join(filter(None, (notice.place, notice.message))) for notice in dict.fromkeys(log.notices)
    ]
    result |= {"protocol": protocol, "version": __version__, "warnings": warnings}
    files.write_whole(args.answer, json.dumps(result).encode("ascii"))
    return int("error" in result)
