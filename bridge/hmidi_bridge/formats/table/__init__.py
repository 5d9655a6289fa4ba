"""The harmony table: TSV, CSV, and the listing for people."""
