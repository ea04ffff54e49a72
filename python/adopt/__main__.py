"""The `adopt` command, which is the program that the wheel holds."""

import os
import signal
import subprocess
import sys

from ._program import BUNDLED


def main() -> None:
    if not BUNDLED.exists():
        sys.exit("this copy of the package holds no adopt program: install it from a wheel")
    command = [str(BUNDLED), *sys.argv[1:]]
    if os.name != "nt":
        os.execv(BUNDLED, command)
    signal.signal(signal.SIGINT, lambda *_: None)  # the program hears Ctrl-C itself
    sys.exit(subprocess.call(command))


if __name__ == "__main__":
    main()
