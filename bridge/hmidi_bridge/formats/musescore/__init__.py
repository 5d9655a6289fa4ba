"""MuseScore's own files, .mscz and .mscx."""

from ...errors import InputError


class OlderFormatError(InputError):
    """A file of MuseScore 1, which only an installed MuseScore can open for us."""
