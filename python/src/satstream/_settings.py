"""Decides which cluster is meant, by the same rules as the commands."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path

from ._config_files import read_options, read_properties
from ._errors import require

_KAFKA = "bootstrap.servers"
_REGISTRY = "schema.registry.url"


def _path(text: str) -> Path:
    return Path(os.path.expanduser(text))


def _is_locked(file: Path) -> bool:
    """Whether a process holds the lock. This only asks, so it hinders no start."""
    try:
        with file.open("rb") as stream:
            os.lockf(stream.fileno(), os.F_TEST, 0)
    except FileNotFoundError:
        return False
    except OSError:
        return True
    return False


def _embedded(home: Path) -> dict[str, str]:
    require(
        _is_locked(home / "cluster" / "satstream.lock"),
        f"no cluster is running in {home}; start one with `satstream host`, or give"
        " another home, or bootstrap_servers and schema_registry",
    )
    return read_properties(home / "cluster" / "client.properties")


def client_properties(arguments: Mapping[str, object]) -> dict[str, str]:
    """An option comes from its argument, its SATSTREAM_* variable, or the config."""
    in_file: dict[str, str] = {}

    def option(name: str) -> str:
        variable = os.environ.get(f"SATSTREAM_{name.upper()}")
        in_config = in_file.get(name.replace("_", "-"))
        return str(arguments[name] or variable or in_config or "")

    if config := option("config"):
        # A file of client properties is easily given here by mistake, and is as good.
        is_properties = _KAFKA in read_properties(_path(config))
        in_file.update(
            {"client-config": config} if is_properties else read_options(_path(config))
        )
    addresses = {
        _KAFKA: option("bootstrap_servers"),
        _REGISTRY: option("schema_registry"),
    }
    if file := option("client_config"):
        given = {key: value for key, value in addresses.items() if value}
        properties = {**read_properties(_path(file)), **given}
        for key in addresses:
            require(key in properties, f"{file} lacks {key}, and none is ever guessed")
        return properties
    if any(addresses.values()):
        require(
            all(addresses.values()),
            "bootstrap_servers and schema_registry go together; give both, or neither"
            " for the embedded cluster",
        )
        return addresses
    return _embedded(_path(option("home") or "~/.satstream"))
