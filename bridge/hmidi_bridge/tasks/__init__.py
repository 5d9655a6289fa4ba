"""Whole tasks of the command line and the server, from loaded files to a result."""
