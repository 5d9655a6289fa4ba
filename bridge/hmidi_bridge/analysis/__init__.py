"""Automatic harmonic analysis. It takes a piece and returns one; docs/analyser.md explains the method."""

from .analyser import analyze, analyze_with_style

__all__ = ["analyze", "analyze_with_style"]
