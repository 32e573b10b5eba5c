"""Algorithms for job shops and flexible job shops."""
