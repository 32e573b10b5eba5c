"""Compiles Numba kernels in a process of their own, so that no solve has to wait for them.

Run as a program, this module compiles the kernels that its argument names.
"""

import gc
import logging
import os
import subprocess
import sys
from collections.abc import Callable
from functools import cache
from hashlib import sha256
from importlib.metadata import version
from pathlib import Path
from pkgutil import resolve_name
from tempfile import TemporaryFile
from threading import Lock
from typing import Any, TypeVar, cast

from filelock import FileLock
from platformdirs import user_cache_path

from cpmodels.algorithms.search import Search

Function = TypeVar("Function", bound=Callable[..., Any])

_SECONDS_TO_LOAD = 0.3
_ALGORITHMS = Path(__file__).parent


class Kernels:
    """The kernels of one search, by the full name of its class, whose `warm_up` calls them all."""

    def __init__(self, name: str) -> None:
        self._name = name
        self._compiler: subprocess.Popen[bytes] | None = None
        self._loaded = False
        self._lock = Lock()

    @property
    def owner(self) -> Any:
        """The class. Importing it loads Numba."""
        return resolve_name(self._name)

    def request(self) -> None:
        """Start compiling in the background, unless that is done or under way."""
        with self._lock:
            if self._compiler is None and not self.are_cached():
                logging.getLogger("cpmodels").warning(
                    "compiling the search kernels in the background; this happens once, "
                    "and hard problems get better schedules when it is done"
                )
                self._compiler = _start_compiler(self._name)

    def load(self, search: Search) -> bool:
        """Make the kernels ready to call. False if the search ends too soon to gain by them."""
        ready = search.wait_until(self.are_ready)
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
        return self._loaded or folder is None or (folder / f"{self._name}.done").exists()

    def are_ready(self) -> bool:
        """Whether `load` would not have to wait for the background. It starts the compiler."""
        self.request()
        return self._compiler is None or self._compiler.poll() is not None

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


def optimised(function: Function) -> Function:
    """Like `inner`, with all of Numba's passes: a little faster to run, and slower to compile."""
    return _for_kernels(function, forceinline=True)


def _for_kernels(function: Function, **options: Any) -> Function:
    from numba.extending import register_jitable

    # Without reference counting, passing tuples of arrays around costs nothing.
    return cast(Function, register_jitable(_nrt=False, no_cfunc_wrapper=True, **options)(function))


@cache
def cache_folder() -> Path | None:
    """A folder for this very code, because Numba does not notice a change in a called function."""
    base = os.environ.get("NUMBA_CACHE_DIR") or user_cache_path("cpmodels")
    try:
        folder = Path(base).absolute() / f"kernels-{_fingerprint()}"
        folder.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=folder).close()
    except OSError:
        return None
    return folder


def _fingerprint() -> str:
    sources = [(file, file.stat().st_mtime_ns) for file in sorted(_ALGORITHMS.rglob("*.py"))]
    setting = (sys.version, version("numba"), os.environ.get("NUMBA_BOUNDSCHECK"))
    return sha256(repr((sources, setting)).encode()).hexdigest()[:16]


def child_environment() -> dict[str, str]:
    """For a Python process that is to find the same modules as this one."""
    return {**os.environ, "PYTHONPATH": os.pathsep.join(path or "." for path in sys.path)}


def _start_compiler(name: str) -> subprocess.Popen[bytes]:
    """The process outlives a short solve, so that the next one finds the cache full."""
    return subprocess.Popen(
        [sys.executable, "-P", "-m", __name__, name],
        env=child_environment(),
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        start_new_session=True,
    )


def _compile(name: str) -> None:
    if folder := cache_folder():
        # The searches of one module may share a kernel, and Numba's index of it has no lock.
        with FileLock(folder / f"{name.rpartition('.')[0]}.lock"):
            if not (done := folder / f"{name}.done").exists():
                gc.disable()  # Numba makes millions of objects, and the process soon ends.
                Kernels(name).owner.warm_up()
                done.touch()


if __name__ == "__main__":
    _compile(sys.argv[1])
