"""Where the project's own files and the cache live."""

import os
from pathlib import Path

import platformdirs

_PACKAGE = Path(__file__).resolve().parent


def expanded(path: str | Path) -> Path:
    """A user's path with `~` resolved. `Path.expanduser` would raise on an unknown user."""
    return Path(os.path.expanduser(path))  # noqa: PTH111


def shipped(folder: str) -> Path:
    """`mechanisms`, `chapters` or `book`: inside the wheel, or at the top of a checkout."""
    in_wheel = _PACKAGE / "shipped" / folder
    return in_wheel if in_wheel.is_dir() else _PACKAGE.parents[1] / folder


def cache_dir() -> Path:
    """`HCNLFP_CACHE`, or the platform's cache folder."""
    chosen = os.environ.get("HCNLFP_CACHE")
    return expanded(chosen).resolve() if chosen else platformdirs.user_cache_path("hcnlfp")
