"""Training of the analyser's network. Only `corpus` and `settings` can be imported without PyTorch."""
