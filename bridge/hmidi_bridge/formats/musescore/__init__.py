"""MuseScore's own files, .mscz and .mscx."""
