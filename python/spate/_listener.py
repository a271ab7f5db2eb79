"""What the engine says while it works: warnings, notes and progress."""

import html
import logging
import sys
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from types import FrameType
from typing import Any

from . import _engine
from ._errors import SpateWarning
from ._turns import leave_if_ending


@dataclass(frozen=True)
class Progress:
    """How far a flood has come."""

    time: float
    """Simulated, s."""
    end_time: float
    """Infinite in a run that ends by itself."""
    steps: int
    volume_error: float
    """Relative."""


Shown = bool | Callable[[Progress], object] | None


def progress_of(given: _engine.Progress) -> Progress:
    return Progress(given.time, given.end_time, given.steps, given.volume_error)


def warn(text: str) -> None:
    """At the caller's own line."""
    frame: FrameType | None = sys._getframe()
    level = 1
    while frame and Path(frame.f_code.co_filename).parent == Path(__file__).parent:
        frame, level = frame.f_back, level + 1
    warnings.warn(text, SpateWarning, stacklevel=level)


def _is_in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Listener:
    """The engine calls its methods. If one raises, the run stops with a checkpoint, and then that is raised."""

    def __init__(self, shown: Shown = False) -> None:
        self.warnings: list[str] = []
        self._callback = shown if callable(shown) else None
        self._in_notebook = shown in (None, True) and _is_in_notebook()
        self._in_terminal = shown is True or (shown is None and sys.stderr is not None and sys.stderr.isatty())
        self._display: Any = None
        self._width = 0  # of the line that is open on the terminal
        self._note = ""

    def poll(self) -> None:
        leave_if_ending()

    def note(self, text: str) -> None:
        self._note = text
        self.close()
        logging.getLogger("spate").info("%s", text)

    def warn(self, text: str) -> None:
        self.warnings.append(text)
        self.close()
        warn(text)

    def progress(self, given: _engine.Progress, figures: str) -> None:
        if self._callback:
            self._callback(progress_of(given))
        elif self._in_notebook:
            value = f' value="{given.time / given.end_time:.3f}"' if given.end_time < float("inf") else ""
            bar = f"<progress{value}></progress> {html.escape(figures)}<br><small>{html.escape(self._note)}</small>"
            content = {"text/html": bar, "text/plain": figures}
            if self._display is None:
                self._display = sys.modules["IPython.display"].display(content, raw=True, display_id=True)
            else:
                self._display.update(content, raw=True)
        elif self._in_terminal:
            self._width = max(self._width, len(figures))
            print(f"\r{figures:{self._width}}", end="", file=sys.stderr, flush=True)

    def close(self) -> None:
        """Ends the terminal's line."""
        if self._width:
            print(file=sys.stderr)
        self._width = 0
