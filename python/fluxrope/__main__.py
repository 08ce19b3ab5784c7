"""The command `fluxrope`, where the package carries the solver."""

import os
import sys

from .launch import PACKAGED_PROGRAM


def main() -> None:
    if not PACKAGED_PROGRAM.exists():
        sys.exit("This package is only the client. Install fluxrope's wheel, or build the solver.")
    os.execv(PACKAGED_PROGRAM, ["fluxrope", *sys.argv[1:]])


if __name__ == "__main__":
    main()
