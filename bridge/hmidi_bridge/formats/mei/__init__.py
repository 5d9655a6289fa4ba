"""MEI 3, 4 and 5 in common notation."""
