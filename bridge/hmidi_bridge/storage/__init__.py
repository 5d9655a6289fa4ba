"""Bytes: files, archives, encodings, XML and delimited text, within the limits. It knows no music."""
