"""`completion`: the script with which a shell completes commands, options and file names."""

from argparse import ArgumentParser, Namespace
from typing import Any

import shtab

from .console import show
from .main import COMMANDS, command_parser

_FILES = {
    "inputs",
    "output",
    "score",
    "model",
    "target",
    "analysis",
    "reference",
    "other",
    "request",
    "answer",
}
_FOLDERS = {"folders", "dir"}


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("shell", metavar="SHELL", choices=shtab.SUPPORTED_SHELLS, help="%(choices)s")


def _whole_parser() -> ArgumentParser:
    """The program itself builds only the parser of the command that is run."""
    top = ArgumentParser(prog="hmidi-bridge")
    top.add_argument("--version", action="store_true", help="show the version")
    levels: dict[str, Any] = {"": top.add_subparsers(dest="command")}
    for name, (_, summary) in COMMANDS.items():
        family, _, word = name.rpartition(" ")
        if family not in levels:
            levels[family] = (
                levels[""].add_parser(family, help=f"{family} a model").add_subparsers(dest="kind")
            )
        own = command_parser(name)
        for action in own._actions:
            if action.dest in _FILES | _FOLDERS:
                vars(action)["complete"] = shtab.FILE if action.dest in _FILES else shtab.DIRECTORY
        levels[family].add_parser(word, help=summary, parents=[own], add_help=False)
    return top


def run(args: Namespace) -> int:
    show(shtab.complete(_whole_parser(), args.shell).encode())
    return 0
