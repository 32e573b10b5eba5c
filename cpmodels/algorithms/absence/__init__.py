"""Machines whose operator is sometimes away: chapter 4 of V. Lehoux's thesis (2007)."""
