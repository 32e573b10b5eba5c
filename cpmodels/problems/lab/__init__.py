"""The batch laboratory of chapter 3 of V. Lehoux's thesis (2007): description and checker."""
