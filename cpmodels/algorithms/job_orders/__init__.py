"""Searches over the order of the jobs, for flow lines and no-wait shops."""
