"""Simulated annealing over machine sequences and modes: the method `annealing`."""
