"""Automatic harmonic analysis. It takes a piece and returns one; docs/analyser.md explains the method."""

from .analyser import analyze

__all__ = ["analyze"]
