"""Piano reduction. A model says what each key is worth, and a search gives the keys to two hands."""
