"""What a host can set. Each field `x` is read from the environment variable `LARGESSE_X`."""

import os
import re
from dataclasses import dataclass
from pathlib import Path

import platformdirs

from largesse.compute.coalescence.memory import total_memory
from largesse.compute.support.errors import ParameterError
from largesse.compute.support.limits import MEGABYTE, NumericSettings
from largesse.compute.support.threads import core_count


@dataclass(frozen=True)
class Settings(NumericSettings):
    # Two even on one core, so that a short job can pass a long one.
    max_running_jobs: int = max(2, core_count())
    max_job_memory_mb: float = round(0.7 * total_memory() / MEGABYTE)
    max_job_seconds: float = 1800
    max_jobs_per_visitor: int = 4
    max_address_jobs: int = 350
    max_queued_jobs: int = 500
    max_job_runs: int = 500_000_000
    max_sweep_networks: int = 2000
    max_sweep_nodes: int = 1000
    max_drawn_ties: int = 100_000
    max_editor_nodes: int = 400
    max_cache_mb: float = 2000
    max_saved_mb: float = 5000
    max_address_cache_mb: float = 1000
    max_address_saved_mb: float = 2500
    max_visitor_mb: float = 500
    max_visitor_runs: int = 200
    run_hours: float = 48
    network_days: float = 60
    link_days: float = 365
    max_rooms: int = 200
    max_address_rooms: int = 50
    max_visitor_rooms: int = 5
    max_room_seats: int = 200
    max_taps_per_second: float = 4
    max_wrong_codes: int = 10
    max_address_wrong_codes: int = 300
    room_hours: float = 48


def settings() -> Settings:
    return Settings.from_environment()


def data_folder() -> Path:
    chosen = os.environ.get("LARGESSE_DATA_DIR", "").strip()
    return (
        Path(chosen).expanduser().absolute() if chosen else platformdirs.user_data_path("largesse")
    )


def url_prefix() -> str:
    """The path that a reverse proxy serves us under, with a slash at each end."""
    path = os.environ.get("LARGESSE_URL_PREFIX", "").strip().strip("/")
    if not re.fullmatch(r"[A-Za-z0-9_.~/-]*", path):
        raise ParameterError(f"LARGESSE_URL_PREFIX must be a path such as /largesse, not {path!r}.")
    return f"/{path}/" if path else "/"


def trusted_proxies() -> int:
    """How many proxies before the server each add their caller to `X-Forwarded-For`."""
    text = os.environ.get("LARGESSE_TRUSTED_PROXIES", "").strip() or "0"
    if not re.fullmatch(r"[0-9]", text):
        raise ParameterError(
            f"LARGESSE_TRUSTED_PROXIES must be a count of proxies, such as 1, not {text!r}."
        )
    return int(text)
