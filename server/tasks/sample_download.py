"""The paper's office network: downloaded when first asked for, checked, and kept."""

import hashlib
import os
import urllib.request
from dataclasses import replace
from http.client import HTTPException
from typing import Any

from largesse.compute.support.errors import LimitError, ReadError
from largesse.server.runs.job import Job, JobNeeds, Task
from largesse.server.storage.store import store
from largesse.server.storage.visitor_data import Current, VisitorData
from largesse.server.tasks.loading import read_dataset

TITLE = "Office contacts"
CREDIT = "Génois et al., Network Science 3, 326 (2015). SocioPatterns, CC0."
ADDRESS = "https://sociopatterns.org/assets/data/workplace_InVS_tij.dat.zip"

_SHA256 = "bf818f7e819864e134c90ed82f2cda6ca9d9548d43fe4d05002ac068c91258c0"
_KEPT_AS = "office.zip"
_MOST_BYTES = 2_000_000


def _download() -> bytes:
    address = os.environ.get("LARGESSE_OFFICE_URL") or ADDRESS
    try:
        with urllib.request.urlopen(address, timeout=15) as response:
            data = response.read(_MOST_BYTES)
    except (OSError, HTTPException, ValueError) as error:
        raise ReadError(
            "The office network could not be downloaded. The server may be offline."
        ) from error
    if hashlib.sha256(data).hexdigest() != _SHA256:
        raise ReadError("The download is not the published file: its checksum differs.")
    store().put("system", _KEPT_AS, data)
    return data


def _estimate(visitor_data: VisitorData, params: dict[str, Any]) -> JobNeeds:
    return JobNeeds(0.1 if store().has("system", _KEPT_AS) else 3)


def _fetch(job: Job) -> Current:
    job.progress("Downloading", 0.0)
    data = store().get("system", _KEPT_AS) or _download()
    dataset, _ = read_dataset(job, data, ADDRESS.rsplit("/", 1)[1], CREDIT)
    network = replace(dataset.network, name=TITLE)
    dataset = replace(dataset, network=network, origin=dataset.origin | {"public": True})
    try:
        return job.visitor_data.select(dataset, example=True)
    except LimitError:
        # A full store has room for the network, though not for every contact.
        return job.visitor_data.select(replace(dataset, source=None), example=True)


FETCH = Task(_estimate, _fetch)
