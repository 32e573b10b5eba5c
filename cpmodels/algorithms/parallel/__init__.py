"""Independent tasks on unrelated machines: the method `balancing`."""
