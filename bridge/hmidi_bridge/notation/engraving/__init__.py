"""From written notes to what stands on the page: values, ties, rests, beams, stems and accidentals."""
