"""Every route that does work."""

from . import converting, editing, reducing

ROUTES = reducing.ROUTES | converting.ROUTES | editing.ROUTES
