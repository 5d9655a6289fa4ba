"""`serve`: the page and the web API, on this computer only."""

import argparse
import os
import threading
import webbrowser
from argparse import ArgumentParser, Namespace

from ..errors import BridgeError
from .arguments import positive, whole

_EXTRA = ("starlette", "uvicorn", "python_multipart", "platformdirs")


def _port(text: str) -> int:
    if (port := whole(text)) > 65535:
        raise argparse.ArgumentTypeError(f"{text!r} is not a port from 0 to 65535")
    return port


def configure(parser: ArgumentParser, name: str) -> None:
    parser.add_argument("--port", type=_port, metavar="N", help="default: 8440, or a free one; 0 for any")
    parser.add_argument("--dir", metavar="FOLDER", help="scores and saved models (default: your data folder)")
    parser.add_argument("--no-browser", action="store_true", help="do not open the page")
    jobs = min(max(os.cpu_count() or 1, 4), 8)
    parser.add_argument(
        "-j", "--jobs", type=positive, default=jobs, metavar="N", help="jobs at a time (default: 4 to 8)"
    )
    parser.add_argument(
        "--time-limit", type=positive, default=300, metavar="SECONDS", help="for a job (default: 300)"
    )
    parser.add_argument(
        "--upload-limit", type=positive, default=64, metavar="MB", help="for a request (default: 64)"
    )


def run(args: Namespace) -> int:
    try:
        from ..server.running import Settings, serve
    except ModuleNotFoundError as error:
        if (error.name or "").partition(".")[0] not in _EXTRA:
            raise
        raise BridgeError(
            'serve needs its extra; in the clone of hmidi-bridge, run: pip install ".[serve]"'
        ) from None

    def announce(url: str, folder: str) -> None:
        more = "" if args.quiet else f"\nScores and models are in {folder}\nCtrl+C stops the server."
        print(url if args.quiet else f"hmidi-bridge is at {url}{more}", flush=True)
        if not args.no_browser:
            # Opening can block for as long as the browser runs.
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()

    serve(Settings(args.port, args.dir, args.jobs, args.time_limit, args.upload_limit), announce)
    return 0
