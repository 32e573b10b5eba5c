"""Compiles Numba kernels in a process of their own, so that no solve has to wait for them.

Run as a program, this module compiles the kernels that its argument names.
"""

import gc
import logging
import subprocess
import sys
from collections.abc import Callable
from pkgutil import resolve_name
from threading import Lock
from typing import Any, TypeVar, cast

from filelock import FileLock

from cpmodels.algorithms.child_processes import child_environment, start_shielded
from cpmodels.algorithms.kernel_cache import cache_folder, is_complete, mark_complete, remove_unused
from cpmodels.algorithms.search import Search

Function = TypeVar("Function", bound=Callable[..., Any])

_PORTABLE: list[Callable[..., Any]] = []
_SECONDS_TO_LOAD = 0.3
_MOST_ATTEMPTS = 2
_COMPILING = (
    "compiling the search kernels in the background; this happens once, "
    "and hard problems get better schedules when it is done"
)
_FAILED = "the compiler of the search kernels failed twice, so the solve goes on without them"


class Kernels:
    """The compiled functions of one local search.

    The search is given by the full name of its class, whose `warm_up` calls each kernel once.
    """

    def __init__(self, name: str) -> None:
        self._name = name
        self._compiler: subprocess.Popen[bytes] | None = None
        self._cached = self._loaded = self._failed = False
        self._attempts = 0
        self._lock = Lock()

    @property
    def owner(self) -> Any:
        """The class. Importing it loads Numba."""
        return resolve_name(self._name)

    def load(self, search: Search) -> bool:
        """Make the kernels ready to call. False if the search ends too soon to gain by them."""
        ready = search.wait_until(lambda: self.are_ready() or self._failed) and not self._failed
        if not (ready and search.has_time_to_prepare(0 if self._loaded else _SECONDS_TO_LOAD)):
            return False
        with self._lock:
            if not self._loaded:
                self.owner.warm_up()
                self._loaded = True
        return True

    def are_cached(self) -> bool:
        """Also true where there is no cache: `load` then compiles in this process."""
        folder = cache_folder()
        self._cached = self._cached or folder is None or is_complete(folder, self._name)
        return self._cached

    def are_ready(self) -> bool:
        """Whether `load` would not have to wait. If need be, it starts the compiler."""
        with self._lock:
            if self._compiler and self._compiler.poll() is None:
                return False
            if self.are_cached():
                self._failed = False
            elif self._attempts < _MOST_ATTEMPTS:  # The first may have been killed.
                if not self._attempts:
                    logging.getLogger("cpmodels").warning(_COMPILING)
                self._attempts, self._compiler = self._attempts + 1, _start_compiler(self._name)
            elif not self._failed:
                logging.getLogger("cpmodels").warning(_FAILED)
                self._failed = True
            return self._cached

    def compile(self) -> bool:
        """Fill the cache, and wait for that. Says whether it is full."""
        return self.are_cached() or _start_compiler(self._name).wait() == 0


def kernel(function: Function) -> Function:
    """Compile a function that Python calls. It runs without the interpreter's lock."""
    import numba

    folder, usual = cache_folder(), numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(folder)
    try:
        return cast(
            Function,
            numba.njit(function, nogil=True, no_cfunc_wrapper=True, cache=folder is not None),
        )
    finally:
        numba.config.CACHE_DIR = usual


def inner(function: Function) -> Function:
    """Compile a function that only kernels call. It may not allocate arrays."""
    from cpmodels.algorithms.linking import OnlyForLinking

    return _for_kernels(function, forceinline=True, pipeline_class=OnlyForLinking)


def subroutine(function: Function) -> Function:
    """Like `inner`, for a function that is too long to be copied into each of its callers."""
    from cpmodels.algorithms.linking import OnlyForLinking

    return _for_kernels(function, pipeline_class=OnlyForLinking)


def portable(function: Function) -> Function:
    """Mark a function that runs as plain Python, and that kernels can call after `link_portable`.
    So a first schedule waits neither for the compiler nor for Numba to load."""
    _PORTABLE.append(function)
    return function


def link_portable() -> None:
    while _PORTABLE:
        subroutine(_PORTABLE.pop())


def optimised(function: Function) -> Function:
    """Like `inner`, with all of Numba's passes: a little faster to run, and slower to compile."""
    return _for_kernels(function, forceinline=True)


def _for_kernels(function: Function, **options: Any) -> Function:
    from numba.extending import register_jitable

    # Without reference counting, passing tuples of arrays around costs nothing.
    return cast(Function, register_jitable(_nrt=False, no_cfunc_wrapper=True, **options)(function))


def _start_compiler(name: str) -> subprocess.Popen[bytes]:
    """The process outlives a short solve, so that the next one finds the cache full."""
    return start_shielded(
        [sys.executable, "-P", "-m", __name__, name],
        env=child_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
    )


def _compile(name: str) -> None:
    if folder := cache_folder():
        # The searches of one module may share a kernel, and Numba's index of it has no lock.
        with FileLock(folder / f"{name.rpartition('.')[0]}.lock"):
            if not is_complete(folder, name):
                gc.disable()  # Numba makes millions of objects, and the process soon ends.
                Kernels(name).owner.warm_up()
                mark_complete(folder, name)
        remove_unused(folder)


if __name__ == "__main__":
    _compile(sys.argv[1])
