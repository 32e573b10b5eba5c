"""Level sequencing: chapter 5 and annex A of V. Lehoux's thesis (2007)."""
