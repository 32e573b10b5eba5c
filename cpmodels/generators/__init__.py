"""Seeded random instances. A generator takes a seed and keyword options, and returns a problem."""
