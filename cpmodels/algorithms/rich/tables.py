"""The tables in which the decoder holds a rich shop, its choices and its schedule.

A pair of fields ``first_X`` and ``end_X`` is a range: of that table, or else of `items`.
"""

from typing import NamedTuple

from cpmodels.algorithms.arrays import Ints, Table

# What a use does. A stock is two resources: its shortage, and its level if that has a limit.
HELD, FROM_START, FROM_END, CLAIM, ENROLS = range(5)


class Task:
    release: int
    latest: int
    pin: int
    setup_release: int
    setup_pin: int
    booked: int  # The crew of its pinned set-up, whose loads are there from the outset.
    shortest: int
    job: int
    family: int  # For batches.
    longest_in_family: int  # On its ovens, if a batch may be planned longer than it will be.
    looks_back: int  # For gaps, over so many steps of a profile. With 0, over all.
    pauses: bool
    has_favourites: bool  # Whether a pin or a group may call for certain members.
    due: int  # The time by which it should start.
    pinned_by: int  # The same for the pins alone.
    urgency: float  # The logarithm of its job's weight.
    work_left: float  # The logarithm of the work from its start to its job's end.
    work: float  # The logarithm of its duration.
    left_out: int  # The mode for that.
    first_mode: int
    end_mode: int
    first_link: int
    end_link: int
    first_pair: int
    end_pair: int
    first_visit: int
    end_visit: int
    first_hold: int
    end_hold: int
    first_awaited: int
    end_awaited: int
    first_blocker: int
    end_blocker: int
    first_selection: int
    end_selection: int
    # From here on, what decoding sets.
    place: int  # In the list, or `NONE` while it is not placed.
    delayed_to: int  # By a repair.
    begin: int  # When the dispatcher last found that it could begin, with its set-up.
    mode: int
    start: int
    end: int  # As planned. The batch may `finish` sooner.
    finish: int
    leader: int  # The first task of its batch.
    setup: int
    crew: int
    setup_start: int
    excess: int  # By how much it breaks rules that could not be repaired.


class Choice:
    """What the search decides about a task, besides its place in the list and what is banned."""

    runs: bool
    pads: bool  # Its batch is planned for the longest of its family.
    overtime: bool
    not_before: int
    bias: float  # Added to its priority.


class Option:
    """A mode, a seat or a crew. Its *team* is itself, and for a mode the seats that it takes."""

    duration: int
    member: int
    pinned: bool
    unusable: bool
    price: float  # What it adds to the objective, as a delay that would cost the same.
    burden: float  # The same for accounts that no delay is weighed against, by their size.
    oven: int  # Its use of one.
    first_use: int
    end_use: int
    first_need: int
    end_need: int
    first_team: int
    end_team: int
    first_break: int  # These two are ranges of `gaps`.
    end_break: int
    first_absence: int
    end_absence: int
    # From here on, the outcome of the last try.
    start: int
    end: int
    least_end: int
    leader: int
    setup: int
    crew: int
    setup_start: int


class Need:
    count: int
    first_seat: int
    end_seat: int


class Use:
    """It adds an `amount` to a resource's load, and `needs` so much room there."""

    kind: int
    resource: int
    amount: int
    needs: int
    task: int
    family: int  # For set-ups.
    pauses: bool
    blocks: bool
    first_ahead: int  # Tasks of families to which the forbidden set-ups allow no way back.
    end_ahead: int
    setup: int
    earlier: int  # The use that was the resource's `last` before it.


class Resource:
    """A sharing is one too, and so is each group with the rule `same`. They have only a `last`."""

    most: int  # No load may be higher, even in overtime.
    overtime: int
    overtime_price: int
    is_sequenced: bool  # Tasks come in the order of the list.
    no_idle: bool
    is_level: bool
    setups_pause: bool
    kept_for: int  # A task whose set-up is pinned, and so must come next from then on.
    families: int
    first_setup: int
    group: int  # Of a sharing with the rule `same`.
    first_sharing: int  # Of such a group, a range of resources.
    end_sharing: int
    first_period: int
    end_period: int
    first_step: int
    end_step: int  # It moves as the profile grows.
    last: int  # The use that was placed last; on an oven, that of the last leader.


class Period:
    start: int
    capacity: int
    worked: int  # For how long the resource has been open before.


class Step:
    """A resource's `load` from a `time` to the next step's."""

    time: int
    load: int


class Gap:
    start: int
    end: int


class Link:
    """A lag between a task and an `other`. If it `orders` them, that one is placed first."""

    other: int
    is_incoming: bool
    orders: bool
    from_end: bool
    to_end: bool
    least: int
    clock: int


class Pair:
    """On a `machine`, a task must directly follow an `other` or precede it."""

    machine: int
    other: int
    follows: bool


class Visit:
    """A task may use a machine that jobs pass in one order. It waits `behind` another task."""

    task: int
    machine: int
    behind: int


class Job:
    weight: int
    due: int
    stamp: int
    first_task: int
    end_task: int
    first_visit: int  # A range of `items`.
    end_visit: int


class Group:
    """A hold of an `amount` of a `resource`, or a selection by some `rule`."""

    resource: int
    amount: int
    rule: int
    first_task: int
    end_task: int


class Change:
    """A change of a load, with what it takes to undo it."""

    resource: int
    since: int
    until: int
    amount: int
    use: int
    last: int


class Rule:
    """How the decoder chooses. A mode counts as ending later by some of its duration, set-up,
    price and burden.

    Without a `window`, the next task is the first of the list that can be placed. Otherwise it is
    the one of so many that can begin first, but a priority is worth some `patience`.
    """

    by_duration: float
    by_setup: float
    by_price: float
    by_burden: float
    most_wait: float  # Between two tasks of a job, where a delay can see to that.
    window: int
    patience: float
    for_weight: float
    for_work_left: float
    for_slack: float
    for_setup: float
    for_duration: float


class Status:
    placed: int
    changes: int
    lowest: int  # The first place that this decoding has touched.
    effort: int  # Tasks placed in this decoding.
    most_effort: int
    is_stuck: bool  # Tasks may then overfill a stock, and work overtime.
    excess: int  # By how much the repairs after the last pass fell short.
    culprit: int  # A task that breaks a rule.
    stamp: int


class Shop(NamedTuple):
    tasks: Table[Task]
    options: Table[Option]
    needs: Table[Need]
    uses: Table[Use]
    resources: Table[Resource]
    periods: Table[Period]
    steps: Table[Step]
    gaps: Table[Gap]
    links: Table[Link]
    pairs: Table[Pair]
    visits: Table[Visit]
    jobs: Table[Job]
    holds: Table[Group]
    selections: Table[Group]
    trail: Table[Change]
    status: Table[Status]
    items: Ints
    setup_time: Ints  # `NEVER` where it is forbidden.
    setup_crew: Ints
    marks: Ints  # By place: the length of the trail before it.
    stack: Ints
    order: Ints  # From here on, what the search changes.
    choices: Table[Choice]
    banned: Ints  # By option.
    ceiling: Ints  # By resource: a lower limit than its own, to level its peak.
    rule: Table[Rule]
