"""One CP-SAT builder per variant, each a function `build` in the module of that name."""
