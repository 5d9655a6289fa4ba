"""Opening a score in a second MuseScore, for the versions whose plugins cannot open one."""

import os
import subprocess
import sys

from .folders import FLATPAK_ID


def start_editor(program: str, path: str) -> bool:
    """`program` is what the running MuseScore calls itself. The new one outlives the plugin's window."""
    command = ["flatpak", "run", FLATPAK_ID] if program.startswith("/app/") else [program]
    # An AppImage's own program is in a folder that goes when the first window is closed.
    if (image := os.environ.get("APPIMAGE")) and program.startswith(os.environ.get("APPDIR") or image):
        command = [image]
    flags = 0
    if sys.platform == "win32":
        flags = subprocess.DETACHED_PROCESS | subprocess.CREATE_NEW_PROCESS_GROUP
    nowhere = subprocess.DEVNULL
    try:
        editor = subprocess.Popen(
            [*command, os.path.abspath(path)],
            stdin=nowhere,
            stdout=nowhere,
            stderr=nowhere,
            start_new_session=True,
            creationflags=flags,
        )
        return editor.wait(0.5) == 0
    except subprocess.TimeoutExpired:
        return True
    except (OSError, ValueError):
        return False
