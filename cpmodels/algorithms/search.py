"""What the methods of one solve share: the best schedule, the bound, the clock and the cores."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from math import inf
from threading import Event, Lock, Thread, get_ident
from time import monotonic
from typing import TYPE_CHECKING, Generic

from typing_extensions import TypeVar

from cpmodels.base.numbers import Number
from cpmodels.results.result import Certificate
from cpmodels.translators.parts.model_data import AnySolution
from cpmodels.translators.parts.tasks import Solution

if TYPE_CHECKING:
    from cpmodels.algorithms.arrays import Ints

_PAUSE = 0.01
_HURRIED = 0.1  # Seconds.

Found = TypeVar("Found", bound=AnySolution, default=Solution)


class Search(Generic[Found]):
    """A method reports here and asks here whether to go on. Safe to use from several threads.

    A bound or a proof of infeasibility counts only while no schedule contradicts it.
    """

    def __init__(self, seconds: float, workers: int, seed: int, reserve: float = 0) -> None:
        """The seconds in `reserve` may be used for as long as there is no schedule."""
        self.workers = workers
        self.seed = seed
        self.began = self.improved = monotonic()
        self.best: Found | None = None
        self.initial: Found | None = None  # The schedule that it was given to start from.
        self.obstacle: str | None = None  # Why a method that proves nothing found no schedule.
        self.caveat: str | None = None  # Why a method that has run to its end has no proof.
        self.guarantee: Number | None = None  # The method's proven ratio to the optimum.
        self.certificate: Certificate | None = None
        self._deadline, self._reserve = self.began + seconds, reserve
        self._first_took, self._content_at = 0.0, inf
        self._is_relieved: Callable[[], bool] = lambda: True
        self._bounds: list[Number] = []
        self._impossible: str | None = None
        self._gained: dict[int, Number] = defaultdict(int)  # By thread.
        self._cores_lent = 0
        self._stopped = Event()
        self._lock = Lock()

    def offer(self, solution: Found) -> bool:
        """Keep a valid solution if it is the best so far, and say whether it was."""
        with self._lock:
            if not self.would_improve(solution.value):
                return False
            self._first_took = self._first_took or monotonic() - self.began
            self._gained[get_ident()] += self.best.value - solution.value if self.best else 0
            self.best, self.improved = solution, monotonic()
            self._bounds = [bound for bound in self._bounds if bound <= solution.value]
            return True

    def offer_if(self, within_limits: bool, solution: Found) -> bool:
        """For a method that does not look at the limits. Says whether they are kept."""
        if within_limits:
            self.offer(solution)
        else:
            self.obstacle = "its schedule breaks a limit"
        return within_limits

    def has_time_to_prepare(self, more: float = 0) -> bool:
        """Whether there is time to set up a search, which takes as long as the first schedule."""
        return self.best is None or self.seconds_left > self._first_took + more

    def would_improve(self, value: Number) -> bool:
        return self.best is None or value < self.best.value

    def raise_bound(self, bound: Number) -> None:
        """Record a proof that no schedule has a lower value."""
        with self._lock:
            higher = not self._bounds or bound > self._bounds[-1]
            if higher and (self.best is None or bound <= self.best.value):
                self._bounds = [*self._bounds[:1], bound]  # The first stays, to fall back on.

    def rule_out(self, reason: str) -> None:
        """Record a proof that there is no schedule."""
        self._impossible = self._impossible or reason

    def aside(self, share: float) -> "Search[Found]":
        """A search of its own for a share of the time that is left, which stops with this one."""
        other = Search[Found](share * self.seconds_left, self.workers, self.seed)
        other._stopped = self._stopped
        return other

    def stop(self) -> None:
        self._stopped.set()

    @property
    def gained_here(self) -> Number:
        """By how much this thread's offers have improved the best value."""
        return self._gained[get_ident()]

    @property
    def bound(self) -> Number | None:
        return max(self._bounds, default=None)

    @property
    def impossible(self) -> str | None:
        """Why there is no schedule, if that is proven."""
        return self._impossible if self.best is None else None

    @property
    def settled(self) -> bool:
        best = self.best
        return self._impossible is not None if best is None else best.value == self.bound

    @property
    def seconds_left(self) -> float:
        return max(0.0, self._deadline + (0 if self.best else self._reserve) - monotonic())

    @property
    def is_stopped(self) -> bool:
        return self._stopped.is_set()

    @property
    def cut_short(self) -> bool:
        """Whether the time is up or the user has stopped the search."""
        return self.is_stopped or not self.seconds_left

    @property
    def finished(self) -> bool:
        content = self.best is not None and monotonic() > self._content_at and self._is_relieved()
        return content or self.cut_short or self.settled

    @contextmanager
    def in_a_hurry(self, really: bool, once: Callable[[], bool] = lambda: True) -> Iterator[None]:
        """Within this block, if `really`, a search that has a schedule soon counts as finished,
        `once` the method that takes over is ready."""
        self._content_at, self._is_relieved = monotonic() + _HURRIED if really else inf, once
        try:
            yield
        finally:
            self._content_at = inf

    @property
    def is_hurried(self) -> bool:
        """Whether a stronger method is waiting for its turn."""
        return self._content_at < inf

    def wait_until(self, condition: Callable[[], bool]) -> bool:
        """Sleep until the condition holds. False if the search finishes first."""
        while not self.finished:
            if condition():
                return True
            self._stopped.wait(_PAUSE)
        return False

    def may_continue(self, worker: int) -> bool:
        """Whether a worker should take another step. It waits while its core is lent out."""
        return self.wait_until(lambda: worker < self.workers - self._cores_lent)

    @contextmanager
    def lending(self, cores: int) -> Iterator[None]:
        """Pause that many of the workers that call `may_continue`."""
        self._cores_lent = cores
        try:
            yield
        finally:
            self._cores_lent = 0

    def set_when_finished(self, flag: "Ints") -> None:
        """Set a flag for the kernels as soon as the search is finished."""

        def watch() -> None:
            while not (self.cut_short or self.settled):  # A hurry is no end.
                self._stopped.wait(_PAUSE)
            flag[0] = 1

        Thread(target=watch, daemon=True).start()

    def side_by_side(self, jobs: Iterable[Callable[[], object]]) -> None:
        """Run each job in a thread. If one fails, the search stops and the error is raised."""
        listed = list(jobs)
        with ThreadPoolExecutor(len(listed)) as threads:
            for future in [threads.submit(self._stop_on_error, job) for job in listed]:
                future.result()

    def _stop_on_error(self, job: Callable[[], object]) -> None:
        try:
            job()
        except BaseException:
            self.stop()
            raise
