"""Pages and tables about pieces: the HTML view, and corpus statistics."""
