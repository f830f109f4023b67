"""Where the files that are not Python modules are: in a wheel, or in a checkout."""

from pathlib import Path

_PACKAGE = Path(__file__).resolve().parent


def frontend_directory() -> Path:
    return _find("frontend")


def migrations_directory() -> Path:
    return _find("alembic")


def _find(name: str) -> Path:
    bundled = _PACKAGE / "_bundled" / name
    return bundled if bundled.is_dir() else _PACKAGE.parents[1] / name
