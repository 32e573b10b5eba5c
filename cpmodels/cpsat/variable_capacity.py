"""Machine groups whose size changes over time. Compare variable_capacity.mzn.

With one mode for each task, the general builder makes just the variables that this needs.
"""

from cpmodels.cpsat.general import build

__all__ = ["build"]
