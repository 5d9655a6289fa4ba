"""Where MuseScore keeps its plugins, its settings and its list of recent scores, on each system."""

import json
import os
import re
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

FLATPAK_ID = "org.musescore.MuseScore"


class _Version(NamedTuple):
    number: int
    names: tuple[str, ...]
    """What it may call its folders and settings, the likeliest first."""
    programs: tuple[str, ...]


_VERSIONS = (
    _Version(3, ("MuseScore3",), ("mscore3", "musescore3", "MuseScore3", "mscore-portable")),
    _Version(4, ("MuseScore4",), ("mscore4", "musescore4", "MuseScore4", "mscore4portable")),
    _Version(
        5,
        ("MuseScoreStudio5", "MuseScore5"),
        ("mscore5", "musescore5", "MuseScoreStudio5", "mscore5portable"),
    ),
)


def documents_folders(home: Path) -> Iterator[Path]:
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


def _chosen_folder(settings: Path) -> str:
    """The plugin folder that a file of settings names."""
    if settings.suffix == ".ini":
        return _setting(settings, "paths\\myPlugins")
    import plistlib
    from xml.parsers.expat import ExpatError

    try:
        values = plistlib.loads(settings.read_bytes())
    except (OSError, ValueError, ExpatError):
        return ""
    chosen = values.get("application.paths.myPlugins") if isinstance(values, dict) else None
    return chosen if isinstance(chosen, str) else ""


def _is_installed(version: _Version, home: Path) -> bool:
    titles = (f"MuseScore {version.number}", f"MuseScore Studio {version.number}")
    applications = (
        *(Path(os.environ.get("PROGRAMFILES", home)) / title for title in titles),
        *(folder / "Applications" / f"{title}.app" for folder in (Path("/"), home) for title in titles),
    )
    return any(map(shutil.which, version.programs)) or any(path.is_dir() for path in applications)


def plugin_folders() -> list[Path]:
    """One for each MuseScore that is installed or has been run, whether or not the folder is there yet."""
    home = Path.home()
    documents = list(documents_folders(home))
    snap, flatpak = home / "snap/musescore/current", home / ".var/app" / FLATPAK_ID
    found: list[Path] = []
    for version in _VERSIONS:
        own: list[Path] = []
        for name in version.names:
            ini = f"MuseScore/{name}.ini"
            for files, places in (
                ([home / f"Library/Preferences/org.musescore.{name}.plist", _config(home) / ini], documents),
                ([flatpak / "config" / ini], documents),
                ([snap / ".config" / ini], [snap / "Documents"]),
            ):
                settings = [file for file in files if file.is_file()]
                used = [place / name for place in places if (place / name).is_dir()]
                if chosen := next(filter(None, map(_chosen_folder, settings)), ""):
                    own.append(Path(chosen))
                elif settings or (used and not (own and places is documents)):
                    own.append((used or [places[0] / name])[0] / "Plugins")
        unstarted_flatpak = version.number == 4 and flatpak.is_dir()
        if all(snap in path.parents for path in own) and (unstarted_flatpak or _is_installed(version, home)):
            own.append(documents[0] / version.names[0] / "Plugins")
        found += own
    return list(dict.fromkeys(found))


def recent_scores(name: str) -> list[Path]:
    """The files of this name under Open recent, the latest first. MuseScore 4 tells plugins no path."""
    home = Path.home()
    data_folders = (
        Path(os.environ.get("LOCALAPPDATA") or os.environ.get("XDG_DATA_HOME") or home / ".local/share"),
        home / "Library/Application Support",
        home / ".var/app" / FLATPAK_ID / "data",
        home / "snap/musescore/current/.local/share",
    )
    lists = [path for folder in data_folders for path in folder.glob("MuseScore/*/recent_files.json")]
    found = []
    for file in sorted(lists, key=lambda path: path.is_file() and path.stat().st_mtime, reverse=True):
        for entry in _entries(file):
            # A score in the cloud has a number for a file name.
            described = entry if isinstance(entry, dict) else {"path": entry}
            path = Path(str(described.get("path")))
            if name in (path.stem, path.name, described.get("displayName")):
                found.append(path)
    return list(dict.fromkeys(found))


def _entries(file: Path) -> list[object]:
    try:
        entries = json.loads(file.read_bytes())
    except (OSError, ValueError, RecursionError):
        return []
    return entries if isinstance(entries, list) else []
