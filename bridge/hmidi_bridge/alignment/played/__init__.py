"""Lining a score up with a performance, whose ticks say nothing about its beats."""
