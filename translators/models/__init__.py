"""Model data: one record of integer arrays per variant, and the way back to a schedule."""
