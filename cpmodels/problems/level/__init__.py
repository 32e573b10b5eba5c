"""Level sequencing, chapter 5 of V. Lehoux's thesis (2007): description and checker."""
