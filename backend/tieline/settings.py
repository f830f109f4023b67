"""What the server and its workers read from the environment."""

import os
import re
from pathlib import Path
from typing import Literal

import platformdirs
from pydantic import Field, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from tieline.errors import InputError
from tieline.refusals import findings_of

PREFIX = "TIELINE_"

_PUBLIC_URL = re.compile(r"https?://([\w.-]+|\[[\da-fA-F:]+\])(:\d+)?(/[\w.~-]+)*/?", re.ASCII)


def _default_workers() -> int:
    # At least two, so that one long job does not hold up every other.
    return min(max((os.cpu_count() or 1) - 1, 2), 4)


class Settings(BaseSettings):
    """Each field is set by the variable `TIELINE_` + its name in capitals."""

    model_config = SettingsConfigDict(env_prefix=PREFIX, env_ignore_empty=True, frozen=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("tieline"))
    database_url: str | None = Field(None, repr=False)
    redis_url: str | None = Field(None, repr=False)
    mode: Literal["personal", "shared"] = "personal"
    workers: int = Field(default_factory=_default_workers, ge=1)
    max_job_seconds: int = Field(3600, ge=1)
    access_password: str | None = Field(None, repr=False)
    public_url: str | None = None
    max_upload_bytes: int = Field(10_000_000, ge=1)
    max_workspace_bytes: int = Field(1_000_000_000, ge=1)
    max_archive_bytes: int | None = Field(None, ge=1)
    max_tie_lines: int = Field(2_000, ge=1)
    max_density_points: int = Field(5_000, ge=1)
    max_components: int = Field(8, ge=2)
    max_population: int = Field(2_000, ge=1)
    max_iterations: int = Field(20_000, ge=1)
    max_study_runs: int = Field(1_000, ge=1)
    max_waiting_jobs: int = Field(50, ge=1)
    max_link_seconds: float = Field(20, gt=0, allow_inf_nan=False)

    @field_validator("data_dir")
    @classmethod
    def _make_absolute(cls, path: Path) -> Path:
        return path.expanduser().absolute()

    @field_validator("redis_url")
    @classmethod
    def _require_redis(cls, url: str | None) -> str | None:
        if url is not None and not url.startswith(("redis://", "rediss://")):
            raise ValueError("must begin with redis:// or rediss://")
        return url

    @field_validator("public_url")
    @classmethod
    def _require_plain_address(cls, url: str | None) -> str | None:
        if url is not None and not _PUBLIC_URL.fullmatch(url):
            raise ValueError("expected an address such as https://lab.example.org/tieline")
        return url and url.rstrip("/")


def load_settings() -> Settings:
    """The settings in force. A bad one is named by its variable; its value may be a secret."""
    try:
        return Settings()
    except ValidationError as error:
        findings = (
            f"{PREFIX}{str(each.location[0]).upper()}: {each.cause}"
            for each in findings_of(error.errors())
        )
        raise InputError("; ".join(findings)) from None
