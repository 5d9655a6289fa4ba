"""Harmony as rows of text: TSV, CSV, DCML's tables, .lab, and the listing for people."""
