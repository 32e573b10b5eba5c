"""The batch laboratory: Algorithm 1 of V. Lehoux's thesis (2007, §3.2.2)."""
