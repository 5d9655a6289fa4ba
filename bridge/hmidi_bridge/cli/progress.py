"""A bar for one long job, on a terminal."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

_DELAY_SECONDS = 0.7


@contextmanager
def progress_bar(what: str, is_wanted: bool) -> Iterator[Callable[[float], object]]:
    """Gives a function that takes the share that is done. A short job shows nothing."""
    if not (is_wanted and sys.stderr.isatty()):
        yield lambda share: None
        return
    from tqdm import tqdm

    layout = "{l_bar}{bar}| {elapsed}"
    with tqdm(total=100, desc=what, bar_format=layout, delay=_DELAY_SECONDS, leave=False, miniters=0) as bar:
        yield lambda share: bar.update(min(100 * share, 100) - bar.n)
