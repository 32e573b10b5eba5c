"""Coupled tasks: chapter 6 of V. Lehoux's thesis (2007)."""
