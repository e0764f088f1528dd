"""The `paretolab` command."""

import os
import shutil
import signal
import sys
from pathlib import Path

from . import _native


def main() -> None:
    # Python's own handler would wait until the command has ended.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    called = shutil.which("paretolab", path=Path(sys.executable).parent) if sys.argv[0].endswith(".py") else sys.argv[0]
    sys.exit(_native.command_line(["paretolab", *sys.argv[1:]], called and os.path.abspath(called)))


if __name__ == "__main__":
    main()
