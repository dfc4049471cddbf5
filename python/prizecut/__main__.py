"""The command `solver`."""

import os
import sys

from ._engine import ENGINE


def main() -> None:
    os.execv(ENGINE, ["solver", *sys.argv[1:]])


if __name__ == "__main__":
    main()
