"""Copying the plugin to a plugin folder of MuseScore."""

import json
import os
import shutil
import sys
from pathlib import Path

from ..errors import OutputError
from ..storage import files
from ..version import __version__

FOLDER_NAME = "hmidi-bridge"
_RECORD = "lib/installation.js"


def shipped_folder() -> Path:
    """In the installed package, or else in a checkout."""
    package = Path(__file__).resolve().parent.parent
    inside = package / "musescore_plugin"
    return inside if inside.is_dir() else package.parent.parent / "musescore_plugin"


def _command() -> list[str]:
    # MuseScore's environment and working folder must not decide what Python imports.
    command = [os.path.abspath(sys.executable), "-E", "-P", "-m", "hmidi_bridge"]
    if sys.platform == "linux" and "=" not in command[0] and os.path.exists("/usr/bin/env"):
        # An AppImage points its children at its own libraries.
        return ["/usr/bin/env", f"LD_LIBRARY_PATH={os.environ.get('LD_LIBRARY_PATH', '')}", *command]
    return command


def install(plugins: Path) -> Path:
    """Copy the plugin into a plugin folder, in place of any earlier copy."""
    source, target = shipped_folder(), plugins.absolute() / FOLDER_NAME
    _require_ours(target)
    values = {
        "program": os.path.abspath(sys.executable),
        "command": _command(),
        "folder": target.as_posix(),
        "version": __version__,
    }
    record = "".join(f"var {name} = {json.dumps(value)};\n" for name, value in values.items())
    contents = {_RECORD: f".pragma library\n\n{record}".encode()}
    for path in sorted(source.rglob("*")):
        if path.is_file():
            contents.setdefault(path.relative_to(source).as_posix(), path.read_bytes())
    for name, data in contents.items():
        files.write_whole(str(target / name), data)
    for path in list(target.rglob("*")):
        if path.suffix in (".qml", ".js", ".qmlpart") and path.relative_to(target).as_posix() not in contents:
            path.unlink()
    return target


def uninstall(plugins: Path) -> Path | None:
    """The folder that was removed, if there was one."""
    target = plugins / FOLDER_NAME
    if not (target / _RECORD).is_file():
        return None
    try:
        shutil.rmtree(target)
    except OSError as error:
        raise OutputError(f"cannot be removed: {error.strerror or error}", file=str(target)) from None
    return target


def _require_ours(target: Path) -> None:
    if target.is_dir() and any(target.iterdir()) and not (target / _RECORD).is_file():
        raise OutputError("this folder holds something other than the plugin; move it away", file=str(target))
