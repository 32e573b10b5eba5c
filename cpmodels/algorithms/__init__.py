"""Heuristics and special-case exact algorithms, a folder per family."""
