"""Job shops with few operators, after Benkalai, Rebaine and Baptiste."""
