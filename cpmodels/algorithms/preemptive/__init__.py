"""Projects whose tasks may be interrupted, after Słowiński (1981), §4."""
