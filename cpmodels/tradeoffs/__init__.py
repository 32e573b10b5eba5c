"""Choosing among criteria, after Słowiński (1981), §6: fronts, compromises and a dialogue."""
