"""Builds the package, for pip (PEP 517) and, as a script, for Maven.

It uses the standard library alone, since `./mvnw verify` must need no set-up.
"""

from __future__ import annotations

import base64
import email
import hashlib
import io
import os
import re
import subprocess
import sys
import tarfile
import zipfile
from pathlib import Path

_ROOT = Path(__file__).resolve().parents[1]
_CHECKOUT = _ROOT.parent
_TARGET = _CHECKOUT / "cli" / "target"
_METADATA = b"\n".join(
    (_ROOT / name).read_bytes() for name in ("backend/METADATA", "README.md")
)
_NAME = f"satstream-{email.message_from_bytes(_METADATA)['Version']}"

# By their names in an archive.
Files = dict[str, bytes]


def _files_in(folder: str | Path) -> Files:
    return {
        file.relative_to(_ROOT / folder).as_posix(): file.read_bytes()
        for file in sorted((_ROOT / folder).rglob("*"))
        if file.is_file() and not re.search(r"__pycache__|\.egg-info", file.parent.name)
    }


def _built_java() -> Files:
    """As in the release archive, but without libtorch, which is over 100 MB."""
    others = (_TARGET / "classpath").read_text().strip().split(os.pathsep)
    jars = [_TARGET / "satstream-cli.jar", *map(Path, others)]
    launcher = _CHECKOUT / "cli" / "src" / "dist" / "satstream"
    files = {"satstream/_java/bin/satstream": launcher.read_bytes()}
    for name, content in _files_in(_TARGET / "third-party").items():
        files[f"satstream/_java/third-party/{name}"] = content
    for jar in jars:
        name = f"satstream/_java/lib/{jar.name}"
        if name in files:
            raise SystemExit(f"two jars are named {jar.name}")
        if not jar.name.startswith("pytorch-native"):
            files[name] = jar.read_bytes()
    return files


def _environment() -> dict[str, str]:
    """A notebook's conda environment may have Java, though it was never activated."""
    path = os.environ.get("PATH", os.defpath)
    return {**os.environ, "PATH": f"{path}{os.pathsep}{Path(sys.prefix, 'bin')}"}


def _has_jdk() -> bool:
    home = os.environ.get("JAVA_HOME")
    javac = f"{home}/bin/javac" if home else "javac"
    try:
        said = subprocess.run(
            [javac, "-version"], capture_output=True, text=True, env=_environment()
        )
    except OSError:
        return False
    version = re.search(r"javac (\d+)", said.stdout + said.stderr)
    return version is not None and int(version[1]) >= 17


def _package() -> Files:
    """Without a JDK it has no jars, since a cluster's client needs none."""
    files = _files_in("src")
    if os.name == "posix" and (_CHECKOUT / "mvnw").exists() and _has_jdk():
        # The launcher builds whatever is stale.
        build = [str(_CHECKOUT / "satstream"), "--version"]
        subprocess.run(build, check=True, env=_environment())
        files.update(_built_java())
    if "satstream/_java/bin/satstream" not in files:
        print("warning: no jars, which need a JDK 17 and a checkout", file=sys.stderr)
    return files


def _license() -> Files:
    found = (folder / "LICENSE" for folder in (_CHECKOUT, _ROOT))
    return {file.name: file.read_bytes() for file in found if file.exists()}


def _record_line(name: str, content: bytes) -> str:
    digest = base64.urlsafe_b64encode(hashlib.sha256(content).digest()).rstrip(b"=")
    return f"{name},sha256={digest.decode()},{len(content)}\n"


def _wheel(folder: str, package: Files) -> str:
    about = {
        "METADATA": _METADATA,
        "WHEEL": b"Wheel-Version: 1.0\nGenerator: satstream\n"
        b"Root-Is-Purelib: true\nTag: py3-none-any\n",
        "entry_points.txt": b"[console_scripts]\nsatstream = satstream.__main__:main\n",
        **_license(),
    }
    files = {**package, **{f"{_NAME}.dist-info/{k}": v for k, v in about.items()}}
    record = f"{_NAME}.dist-info/RECORD"
    lines = [_record_line(name, content) for name, content in files.items()]
    files[record] = "".join([*lines, f"{record},,\n"]).encode()
    name = f"{_NAME}-py3-none-any.whl"
    with zipfile.ZipFile(Path(folder, name), "w") as wheel:
        for member, content in files.items():
            entry = zipfile.ZipInfo(member)
            entry.external_attr = 0o100644 << 16
            wheel.writestr(entry, content, zipfile.ZIP_DEFLATED, 1)
    return name


def build_wheel(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: object = None,
) -> str:
    return _wheel(wheel_directory, _package())


def build_editable(
    wheel_directory: str,
    config_settings: object = None,
    metadata_directory: object = None,
) -> str:
    """The package then runs the checkout's launcher."""
    return _wheel(wheel_directory, {"satstream.pth": os.fsencode(_ROOT / "src")})


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    """It holds the jars, since it has no Java sources."""
    files = {
        **{f"src/{name}": content for name, content in _package().items()},
        **{
            f"backend/{name}": content for name, content in _files_in("backend").items()
        },
        **{
            name: (_ROOT / name).read_bytes()
            for name in ("pyproject.toml", "README.md")
        },
        **_license(),
        "PKG-INFO": _METADATA,
    }
    with tarfile.open(Path(sdist_directory, f"{_NAME}.tar.gz"), "w:gz") as archive:
        for name, content in files.items():
            entry = tarfile.TarInfo(f"{_NAME}/{name}")
            entry.size = len(content)
            archive.addfile(entry, io.BytesIO(content))
    return f"{_NAME}.tar.gz"


if __name__ == "__main__":
    _wheel(str(_TARGET), {**_files_in("src"), **_built_java()})
