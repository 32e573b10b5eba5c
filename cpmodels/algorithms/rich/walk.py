"""The tables of the search over lists: one worker's schedule, and the choices that it keeps."""

from typing import NamedTuple

from cpmodels.algorithms.arrays import Ints, Table
from cpmodels.algorithms.objective import Objective
from cpmodels.algorithms.rich.tables import Choice, Rule, Shop


class Kept:
    """A task in a schedule that has been accepted."""

    place: int
    mode: int
    machine: int  # The first resource of its mode.
    start: int
    finish: int
    setup_start: int


class Plan(NamedTuple):
    """What the search changes in a `Shop`, and the schedule that it gave."""

    order: Ints
    choices: Table[Choice]
    banned: Ints
    ceiling: Ints
    rule: Table[Rule]
    tasks: Table[Kept]
    taken: Ints  # By option: whether it is in a team.


class Progress:
    value: int  # Of the schedule in hand. `INVALID` or more if that breaks a rule.
    guide: float  # The same, with ties broken.
    best: int
    step: float  # A small worsening, among those that moves have lately made.
    tie_weight: float
    typical: int  # A duration.
    intact: int  # Up to this place, the shop holds the schedule in hand.
    cursor: int
    culprit: int
    span: int  # Places in `Objective.measure`, or `NONE`.
    skipped: int
    first_peak: int
    first_account: int


class Walk(NamedTuple):
    shop: Shop
    objective: Objective
    kept: Plan
    best: Plan
    charges: Ints  # By account and option.
    peaks: Ints  # The resources whose peaks are judged.
    moves: Ints  # Each kind as often as it is to be drawn.
    progress: Table[Progress]
    random: Ints
    halt: Ints  # Set when the search is over. One decoding of a large shop may take a second.
