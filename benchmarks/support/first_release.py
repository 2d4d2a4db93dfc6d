"""The first release, to measure against in the same run."""

import io
import subprocess
import tarfile
from pathlib import Path

FIRST_RELEASE = "b089e3e"
CHECKOUT = Path(__file__).parents[2]


def unpack_first_release(folder: Path) -> Path:
    command = ["git", "archive", FIRST_RELEASE]
    archive = subprocess.run(command, cwd=CHECKOUT, capture_output=True, check=True)
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder / "first", filter="data")
    return folder / "first"
