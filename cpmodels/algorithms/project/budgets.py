"""Chooses a mode for each task so that all the budgets hold."""

from collections.abc import Sequence
from random import Random

import numpy as np

from cpmodels.algorithms.project.outline import Outline
from cpmodels.translators.models.flat import joined, offsets

_PRICE_ROUNDS = 80
_MANY_MODES = 50_000
_MOST_SWAPS = 30_000


def affordable_modes(
    outline: Outline, dislike: Sequence[float], random: Random
) -> list[int] | None:
    """Modes of little total `dislike`. None if it finds none: with two budgets that is NP-hard."""
    goal = outline.data.goal
    modes = [min(options, key=dislike.__getitem__) for options in outline.options]
    if not _excess(goal.accounts(modes), goal.account_most):
        return modes
    return _repaired(outline, _by_prices(outline, dislike), random)


def _by_prices(outline: Outline, dislike: Sequence[float]) -> list[int]:
    """Put a price on each budget, raise it while the budget is overdrawn and lower it otherwise."""
    goal = outline.data.goal
    modes, first = np.array(joined(outline.options)), np.array(offsets(outline.options)[:-1])
    task = np.array(outline.data.owner)[modes]
    most = np.array(goal.account_most, dtype=float)
    charge = np.array(goal.charges, dtype=float)[:, modes]
    own = np.array(dislike, dtype=float)[modes]
    price = (own.mean() or 1) / np.maximum(charge.mean(axis=1), 1e-9)
    best, best_rank = modes[first], (np.inf, np.inf)
    stride = 1 if len(modes) <= _MANY_MODES else 3  # Among so many, coarser prices do as well.
    for turn in range(0, _PRICE_ROUNDS, stride):
        total = own + price @ charge
        lowest = np.flatnonzero(total == np.minimum.reduceat(total, first)[task])
        chosen = lowest[np.searchsorted(lowest, first)]
        over = (charge[:, chosen].sum(axis=1) - most) / np.maximum(most, 1)
        if (rank := (over.clip(0).sum(), own[chosen].sum())) < best_rank:
            best, best_rank = modes[chosen], rank
        price *= np.exp(np.sign(over) * 2 * 0.94**turn)
    return list(best.tolist())


def _repaired(outline: Outline, modes: list[int], random: Random) -> list[int] | None:
    """Change one task's mode at a time, and now and then accept a step back."""
    goal = outline.data.goal
    flexible = [task for task, options in enumerate(outline.options) if options[1:]]
    spent = goal.accounts(modes)
    excess = _excess(spent, goal.account_most)
    for _ in range(min(_MOST_SWAPS, 500 * len(flexible))):
        if not excess:
            break
        task = random.choice(flexible)
        old, new = modes[task], random.choice(outline.options[task])
        after = [total + c[new] - c[old] for total, c in zip(spent, goal.charges, strict=True)]
        if (left := _excess(after, goal.account_most)) <= excess or random.random() < 0.005:
            modes[task], spent, excess = new, after, left
    return None if excess else modes


def _excess(spent: Sequence[int], most: Sequence[int]) -> float:
    return sum(
        max(used - limit, 0) / max(limit, 1) for used, limit in zip(spent, most, strict=True)
    )
