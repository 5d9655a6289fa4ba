"""What a route's job is handed, and what it gives back."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from io import BytesIO
from typing import NamedTuple

from .. import conversion
from ..conversion import Source
from ..conversion.folders import MARK
from ..errors import Log
from ..formats import FORMATS
from .folder import File, Folder
from .parameters import Given, Parameter

_MEDIA_TYPES = {
    "midi": "audio/midi",
    "musicxml": "application/vnd.recordare.musicxml+xml",
    "mxl": "application/vnd.recordare.musicxml",
    "mei": "application/mei+xml",
    "json": "application/json",
    "csv": "text/csv",
    "tsv": "text/tab-separated-values",
}


@dataclass
class Work:
    given: Given
    folder: Folder
    progress: Callable[[str, float | None], object]
    """Takes what is being done, and the share of it that is finished if that is known."""
    log: Log = field(default_factory=Log)

    def source(self, file: File) -> Source:
        stream = BytesIO(self.folder.read(file))
        stream.name = file.name
        return conversion.load(stream)


class Made(NamedTuple):
    data: bytes
    format: str
    name: str
    model: str = ""
    """The name under which one was saved."""
    style: str = ""
    """That of an analysis."""

    @property
    def media_type(self) -> str:
        return _MEDIA_TYPES.get(self.format, "text/plain")


def made(data: bytes, format: str, source: str, mark: str = MARK) -> Made:
    """Named as the command line would name it."""
    stem = os.path.splitext(source.replace("\\", "/").rpartition("/")[2])[0][:100].removesuffix(mark)
    return Made(data, format, f"{stem or 'score'}{mark}{(*FORMATS[format].extensions, '.txt')[0]}")


class Route(NamedTuple):
    summary: str
    parameters: tuple[Parameter, ...]
    job: Callable[[Work], Made]
    wraps: bool = False
    """It answers with JSON that holds the result and the warnings, unless `answer` is `file`."""
    gives: str = _MEDIA_TYPES["musicxml"]
