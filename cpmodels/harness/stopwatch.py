"""Times a run, without what Numba spends compiling for it."""

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, nullcontext
from threading import Lock
from time import perf_counter
from typing import Any


class Stopwatch:
    """`on_compiling` is told when compiling begins (True) and when it ends (False)."""

    def __init__(self, on_compiling: Callable[[bool], object] = bool) -> None:
        self.seconds = 0.0
        self._on_compiling = on_compiling
        self._since = 0.0
        self._depth = 0
        self._lock = Lock()

    @contextmanager
    def running(self) -> Iterator[None]:
        events = sys.modules.get("numba.core.event")  # Not worth importing for those without it.
        with self._listening(events) if events else nullcontext():
            self._since = perf_counter()
            try:
                yield
            finally:
                self.seconds += perf_counter() - self._since

    def _listening(self, events: Any) -> Any:
        hooks = {"on_start": lambda *_: self._nest(1), "on_end": lambda *_: self._nest(-1)}
        listener = type("Listener", (events.Listener,), hooks)()
        return events.install_listener("numba:compiler_lock", listener)

    def _nest(self, change: int) -> None:
        with self._lock:
            was_compiling, now = self._depth > 0, perf_counter()
            self._depth += change
            self.seconds += 0 if was_compiling else now - self._since
            self._since = now
            if was_compiling != (self._depth > 0):
                self._on_compiling(not was_compiling)
