"""Descriptions, schedules, results and the checker. Nothing here knows a solver."""
