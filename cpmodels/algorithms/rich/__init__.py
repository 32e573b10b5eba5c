"""The heuristics for rich shops: a list of tasks is decoded into a schedule under every rule."""
