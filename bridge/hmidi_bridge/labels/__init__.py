"""Text to model and back: chord symbols and Roman numerals."""
