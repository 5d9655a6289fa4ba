"""The folder of scores and saved models. No name leads out of it."""

import os
import re
import unicodedata
from datetime import datetime
from pathlib import Path, PureWindowsPath
from typing import NamedTuple
from urllib.parse import unquote

from ..errors import Log, UsageError
from ..storage import files
from .refusals import Refusal

_MODELS = "models"
_MODEL_NAME = re.compile(r"\w(?:[\w .,+()'-]{0,58}[\w)])?")
_DEVICE = re.compile(r"(?i)(?:con|prn|aux|nul|com\d|lpt\d) *(?:\..*)?")


class File(NamedTuple):
    name: str
    data: bytes | None = None
    """None for a file in the folder."""


def model_name(typed: str | None) -> str:
    """One that every system takes as a file's name; by default the time."""
    if typed is None:
        return datetime.now().strftime("%Y%m%d-%H%M%S-%f")
    name = unicodedata.normalize("NFC", typed).removesuffix(".json")
    if not _MODEL_NAME.fullmatch(name) or _DEVICE.fullmatch(name) or ".." in name:
        raise UsageError(
            f"{typed!r} cannot be a model's name; use up to 60 letters, digits, spaces and hyphens"
        )
    return name


class Folder:
    def __init__(self, path: str) -> None:
        self.root = Path(os.path.realpath(path))

    def _inside(self, name: str) -> Path:
        # By the rules of Windows everywhere, since they are the stricter.
        typed = PureWindowsPath(name)
        is_odd = "\0" in name or any(part == ".." or _DEVICE.fullmatch(part) for part in typed.parts)
        if not (is_odd or typed.anchor):
            path = Path(os.path.realpath(self.root.joinpath(*typed.parts)))
            if path.is_relative_to(self.root):
                return path
        raise Refusal(
            403, "this name leads out of the server's folder; upload the file, or copy it there", name
        )

    def _first(self, *names: str) -> bytes | None:
        for path in map(self._inside, names):
            if os.path.isfile(path):
                return files.read_whole(str(path))
        return None

    def read(self, file: File) -> bytes:
        if file.data is not None:
            return file.data
        if file.name.startswith(("<", "\ufeff<")) or len(file.name) > 1000:
            raise UsageError("a score must be sent as a file, and not as the text of a field")
        with Log().about(file.name):
            if (data := self._first(file.name)) is None:
                raise Refusal(
                    404, "there is no such file in the server's folder; upload it, or copy it there"
                )
        return data

    def read_model(self, file: File) -> bytes:
        """By the name under which it was saved, also as a header has it, or else as any other file."""
        if file.data is not None:
            return file.data
        name = unicodedata.normalize("NFC", unquote(file.name))
        with Log().about(name):
            self._inside(name)
            if (data := self._first(f"{_MODELS}/{name.removesuffix('.json')}.json", name)) is None:
                raise Refusal(404, "no model of this name was saved")
        return data

    def save_model(self, name: str, data: bytes) -> None:
        files.write_whole(str(self._inside(f"{_MODELS}/{name}.json")), data)
