"""Keeps the engine sound among Python's threads, across a fork, and as the interpreter ends."""

import atexit
import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from . import _engine


class _State:
    def __init__(self) -> None:
        self.files = threading.RLock()
        self.idle = threading.Condition()
        self.calls = 0
        self.is_ending = False


_state = _State()


def leave_if_ending() -> None:
    if _state.is_ending and threading.current_thread() is not threading.main_thread():
        raise SystemExit  # ends this thread alone


@contextmanager
def in_engine() -> Iterator[None]:
    """Round each call that releases the GIL."""
    state = _state
    with state.idle:
        leave_if_ending()
        state.calls += 1
    try:
        yield
    finally:
        with state.idle:
            state.calls -= 1
            state.idle.notify_all()


@contextmanager
def own_turn() -> Iterator[None]:
    """Round a call that reads a scenario or writes results. Not every build of HDF5 and netCDF can do two at once."""
    with _state.files, in_engine():
        yield


@atexit.register
def _wait_for_daemons() -> None:
    """Their runs stop with a checkpoint, before the libraries are unloaded under them."""
    with _state.idle:
        _state.is_ending = True
        _state.idle.wait_for(lambda: _state.calls == 0)


def _start_afresh() -> None:
    global _state
    _state = _State()


os.register_at_fork(before=_engine.release_threads, after_in_child=_start_afresh)
