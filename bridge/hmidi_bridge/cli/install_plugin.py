"""`install-plugin`: the MuseScore plugin into the editor's plugin folders."""

from argparse import ArgumentParser, Namespace
from pathlib import Path

from ..errors import OutputError
from ..plugin.folders import FLATPAK_ID, plugin_folders
from ..plugin.installation import install, uninstall

_HOW_TO_ENABLE = """
Restart MuseScore, then switch on the four HarmonicMIDI entries:
  MuseScore 4 and 5: Plugins > Manage plugins, click each one, Enable
  MuseScore 3: Plugins > Plugin Manager, tick each one
They are then in the Plugins menu. Run this command again after you update or move hmidi-bridge."""
_FLATPAK = f"""A Flatpak MuseScore must also be allowed to start hmidi-bridge:
  flatpak override --user --talk-name=org.freedesktop.Flatpak {FLATPAK_ID}"""
_SNAP = "A Snap may be barred from starting programs outside it; if the plugin says so, use the AppImage."


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("--dir", type=Path, help="the plugin folder (default: that of each MuseScore found)")
    parser.add_argument("--uninstall", action="store_true", help="remove the plugin")


def run(args: Namespace) -> int:
    folders = [args.dir.expanduser()] if args.dir else plugin_folders()
    if args.uninstall:
        lines = [f"Removed {path}" for path in map(uninstall, folders) if path] or [
            "The plugin is not installed."
        ]
    elif not folders:
        raise OutputError(
            "no MuseScore 3, 4 or 5 was found; start it once, or give its Plugins folder with --dir"
        )
    else:
        lines = [*(f"Installed {install(folder)}" for folder in folders), _HOW_TO_ENABLE]
        lines += [_FLATPAK] * (Path.home() / ".var/app" / FLATPAK_ID).is_dir()
        lines += [_SNAP] * any("snap" in folder.parts for folder in folders)
    if not args.quiet:
        print("\n".join(lines))
    return 0
