"""Finding MuseScore's plugin folders, and copying the plugin there."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from ..errors import OutputError
from ..storage import files
from ..version import __version__

FOLDER_NAME = "hmidi-bridge"
FLATPAK_ID = "org.musescore.MuseScore"
_RECORD = "lib/installation.js"
_PROGRAMS = {
    "3": ("mscore3", "musescore3", "MuseScore3", "mscore-portable"),
    "4": ("mscore4", "musescore4", "MuseScore4", "mscore4portable"),
}


def shipped_folder() -> Path:
    """In the installed package, or else in a checkout."""
    package = Path(__file__).resolve().parent.parent
    inside = package / "musescore_plugin"
    return inside if inside.is_dir() else package.parent.parent / "musescore_plugin"


def _documents(home: Path) -> Iterator[Path]:
    """The user's own folder for documents first, which can be moved or named in another language."""
    if sys.platform == "win32":
        import winreg

        try:
            with winreg.OpenKey(
                winreg.HKEY_CURRENT_USER, r"Software\Microsoft\Windows\CurrentVersion\Explorer\Shell Folders"
            ) as key:
                yield Path(winreg.QueryValueEx(key, "Personal")[0])
        except OSError:
            pass
    if named := _setting(_config(home) / "user-dirs.dirs", "XDG_DOCUMENTS_DIR"):
        yield Path(named.replace("$HOME", str(home)))
    yield home / "Documents"


def _config(home: Path) -> Path:
    return Path(os.environ.get("APPDATA") or os.environ.get("XDG_CONFIG_HOME") or home / ".config")


def _setting(file: Path, name: str) -> str:
    try:
        text = file.read_text("utf-8", "replace")
    except OSError:
        return ""
    match = re.search(rf"^{re.escape(name)}=(.+)$", text, re.MULTILINE)
    value = match[1].strip().strip('"') if match else ""
    return re.sub(r"\\x([0-9a-f]{2,4})", lambda code: chr(int(code[1], 16)), value)


def plugin_folders() -> list[Path]:
    """One for each MuseScore that is installed or has been run, whether or not the folder is there yet."""
    home = Path.home()
    documents = list(_documents(home))
    snap, flatpak = home / "snap/musescore/current", home / ".var/app" / FLATPAK_ID
    found: list[Path] = []
    for version, programs in _PROGRAMS.items():
        name = f"MuseScore{version}"
        applications = (
            Path(os.environ.get("PROGRAMFILES", home)) / f"MuseScore {version}",
            *(folder / "Applications" / f"MuseScore {version}.app" for folder in (Path("/"), home)),
        )
        installed = any(map(shutil.which, programs)) or any(path.is_dir() for path in applications)
        for config, places, is_there in (
            (_config(home), documents, installed),
            (flatpak / "config", documents, version == "4" and flatpak.is_dir()),
            (snap / ".config", [snap / "Documents"], False),
        ):
            settings = config / "MuseScore" / f"{name}.ini"
            used = [place / name for place in places if (place / name).is_dir()]
            if chosen := _setting(settings, "paths\\myPlugins"):
                found.append(Path(chosen))
            elif used or is_there or settings.is_file():
                found.append((used or [places[0] / name])[0] / "Plugins")
    return list(dict.fromkeys(found))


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
