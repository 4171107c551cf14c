"""Finds the script that starts Java."""

from __future__ import annotations

import os
import sys
from pathlib import Path

from ._errors import SatstreamError, require

_PACKAGE = Path(__file__).resolve().parent


def launcher() -> list[str]:
    """The words that run satstream: the wheel's jars, or else those of a checkout."""
    require(os.name == "posix", "on Windows, satstream needs WSL")
    checkout = _PACKAGE.parent.parent.parent
    if (_PACKAGE / "_java").is_dir():
        script = _PACKAGE / "_java" / "bin" / "satstream"
    elif (checkout / "mvnw").exists():
        # The second would build, which jars that are named do not need.
        is_built = "SATSTREAM_JARS" in os.environ
        script = checkout / ("cli/src/dist/satstream" if is_built else "satstream")
    else:
        raise SatstreamError(
            "this install of satstream has no jars, and can only use a cluster; install"
            " a JDK 17 or later, as with 'apt install openjdk-17-jdk-headless' or"
            " 'conda install -c conda-forge openjdk=17', and then satstream again,"
            " with pip's --force-reinstall --no-cache-dir"
        )
    return ["/bin/sh", str(script)]


def environment() -> dict[str, str]:
    """Lets Java use this Python's environment, even if it was never activated.

    A notebook's conda environment may have Java itself, and pip's may have NVRTC.
    """
    path = os.environ.get("PATH", os.defpath)
    return {
        **os.environ,
        "PATH": f"{path}{os.pathsep}{Path(sys.prefix, 'bin')}",
        "SATSTREAM_PYTHON": sys.executable,
    }
