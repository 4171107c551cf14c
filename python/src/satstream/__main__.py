"""The satstream command."""

import os
import sys

from ._errors import SatstreamError
from ._launcher import environment, launcher


def main() -> None:
    try:
        words = launcher()
    except SatstreamError as failure:
        raise SystemExit(f"error: {failure}") from None
    # Java takes this process's place, and so gets its signals and gives its exit code.
    os.execve(words[0], [*words, *sys.argv[1:]], environment())


if __name__ == "__main__":
    main()
