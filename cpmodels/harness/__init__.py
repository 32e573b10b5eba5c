"""Measures heuristics against optima. Nothing here knows one variant from another."""
