"""Progress bars, on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_DELAY_SECONDS = 0.7


def new_bar(**settings: Any) -> Any:
    from threading import RLock

    from tqdm import tqdm

    tqdm.monitor_interval = 0  # A thread does not mix with starting processes.
    tqdm.set_lock(RLock())  # Its own lock can start a process that outlives ours.
    return tqdm(leave=False, **settings)


@contextmanager
def progress_bar(what: str, is_wanted: bool) -> Iterator[Callable[[float], object]]:
    """Gives a function that takes the share that is done. A short job shows nothing."""
    if not (is_wanted and sys.stderr.isatty()):
        yield lambda share: None
        return
    layout = "{l_bar}{bar}| {elapsed}"
    with new_bar(total=100, desc=what, bar_format=layout, delay=_DELAY_SECONDS, miniters=0) as bar:
        yield lambda share: bar.update(min(100 * share, 100) - bar.n)
