"""The stored form of everything with arrays: a NumPy archive with versioned JSON, no pickles."""

import io
import json
import threading
import zipfile
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from largesse.server.errors import StoreError

# The newest that can be opened. Each archive bears the oldest version that reads it rightly.
FORMAT_VERSION = 2
# NumPy reads each array's header with `ast`, which in Python 3.11 fails if two threads overlap.
_unpacking = threading.Lock()


@dataclass(frozen=True, eq=False)
class ArrayArchive:
    facts: dict[str, Any]
    arrays: dict[str, np.ndarray] = field(default_factory=dict)
    version: int = 1

    def pack(self) -> bytes:
        text = json.dumps({"version": self.version, "facts": self.facts})
        members: dict[str, Any] = {"json": np.frombuffer(text.encode(), np.uint8), **self.arrays}
        buffer = io.BytesIO()
        np.savez(buffer, **members)
        return buffer.getvalue()

    @classmethod
    def unpack(cls, data: bytes) -> "ArrayArchive":
        try:
            with _unpacking, np.load(io.BytesIO(data), allow_pickle=False) as archive:
                arrays = dict(archive)
            header = json.loads(arrays.pop("json").tobytes())
        except (ValueError, KeyError, EOFError, OSError, zipfile.BadZipFile) as error:
            raise StoreError("A stored file is damaged and cannot be opened.") from error
        if header["version"] > FORMAT_VERSION:
            raise StoreError("This was saved by a newer Largesse. Upgrade to open it.")
        return cls(header["facts"], arrays, header["version"])
