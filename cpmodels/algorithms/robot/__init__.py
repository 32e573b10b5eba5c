"""Robot cells: chapter 2 of V. Lehoux's thesis (2007)."""
