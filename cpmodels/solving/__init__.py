"""`solve`, the tables of variants and methods, the two engines, and `auto`."""
