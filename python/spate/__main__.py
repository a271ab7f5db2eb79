"""The command `spate`."""

import signal
import sys

from . import _engine


def main() -> int:
    # Python's handlers would wait for the engine to return.
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    return _engine.main(["spate", *sys.argv[1:]])


if __name__ == "__main__":
    sys.exit(main())
