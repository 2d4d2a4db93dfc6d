"""The releases, to measure against in the same run."""

import io
import subprocess
import tarfile
from pathlib import Path

FIRST_RELEASE, SECOND_RELEASE = "b089e3e", "9228a32"
CHECKOUT = Path(__file__).parents[2]


def unpack_release(commit: str, folder: Path) -> Path:
    command = ["git", "archive", commit]
    archive = subprocess.run(command, cwd=CHECKOUT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / commit, filter="data")
    return folder / commit
