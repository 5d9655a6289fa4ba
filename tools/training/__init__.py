"""Training of the analyser's network; tools/train.py is the command."""
