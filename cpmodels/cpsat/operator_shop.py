"""A job shop with operators. Compare operator_shop.mzn.

In the model data each operator is a resource, and gives each task a mode.
"""

from cpmodels.cpsat.preemptive_project import build

__all__ = ["build"]
