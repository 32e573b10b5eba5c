"""Planning as the results come in: the laboratory's planner and its simulator."""
