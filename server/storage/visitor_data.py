"""One visitor's networks, allocations and uploads. Each is immutable and named by its content."""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

import numpy as np

from largesse.compute.inputs.allocations import named_allocation
from largesse.compute.population.network import Network
from largesse.compute.population.updating import DEATH_BIRTH, UpdateRule, update_rule
from largesse.compute.reading.dataset import Dataset
from largesse.compute.reading.packed_ties import PackedTies
from largesse.compute.scoring.allocation import (
    ALLOCATIONS,
    CARRIED,
    EXPECTED_RANDOM,
    NAMED_ALLOCATIONS,
    Allocation,
    is_named,
)
from largesse.compute.support.errors import LimitError
from largesse.compute.support.limits import MEGABYTE, variable_name
from largesse.server.errors import MissingError, StoreError
from largesse.server.settings import settings
from largesse.server.storage.cache_shares import Item, charge
from largesse.server.storage.contract import Area
from largesse.server.storage.datasets import dataset_archive, dataset_in, ties_archive, ties_in
from largesse.server.storage.packing import ArrayArchive
from largesse.server.storage.payers import payer
from largesse.server.storage.quota import SMALL_BYTES, claim_room, require_share
from largesse.server.storage.store import store

# What the browser holds: {"network": id, "allocation": {"name": name, "id": id if it is stored}}.
# A network's id starts with its population, which outlasts new groups, names or positions. It ends
# in its update rule, so that whatever is tied to the id is tied to the rule.
Current = dict[str, Any]

# As in assets/state.js.
_POPULATION_DIGITS = 12
_GONE = "is no longer stored on this server. Load it again on the Network page."
_ADD_AGAIN = "is no longer stored on this server. Choose it again, or remove it."


def rule_in(identifier: object) -> UpdateRule:
    return update_rule(str(identifier).partition(".")[2] or DEATH_BIRTH.name)


def with_rule(identifier: object, rule: UpdateRule) -> str:
    """The id of the same network under `rule`. That of the default rule has no ending."""
    return _stored_part(identifier) + ("" if rule.is_default else f".{rule.name}")


def is_same_population(one: object, other: object) -> bool:
    """Whether two ids have the same nodes, copying, gifts and rates, under whatever rules."""
    return str(one)[:_POPULATION_DIGITS] == str(other)[:_POPULATION_DIGITS]


def current_under(current: Current, rule: UpdateRule) -> Current:
    """The same donations. A search's result bears its name only under the rule that it ran for."""
    reference, own = current["allocation"], rule_in(current["network"])
    if reference["name"] in ("optimal", "constrained", "rmsprop") and rule != own:
        reference = reference | {"name": CARRIED[own.name], "was": reference["name"]}
    elif reference["name"] == CARRIED[rule.name] and "was" in reference:
        reference = {"name": reference["was"], "id": reference["id"]}
    return {"network": with_rule(current["network"], rule), "allocation": reference}


def _stored_part(identifier: object) -> str:
    return str(identifier).partition(".")[0]


@dataclass(frozen=True)
class VisitorData:
    owner: str

    def save_dataset(self, dataset: Dataset, like: str = "", *, replaceable: bool = False) -> str:
        """`like` is an id of the same population, which an earlier release may have made."""
        network = dataset.network
        population = like or _identifier(
            network.digest.encode() + "\0".join(network.labels).encode(errors="replace")
        )
        start = population[:_POPULATION_DIGITS]
        saved = self._save(dataset_archive(dataset), start, replaceable=replaceable)
        return with_rule(saved, network.update_rule)

    def dataset(self, identifier: object) -> Dataset:
        name, rule = self._find(_stored_part(identifier), "That network"), rule_in(identifier)
        stored = _Stored(_stored_part(identifier), name)
        return _open_dataset(stored) if rule.is_default else _open_under(stored, rule)

    def network(self, identifier: object) -> Network:
        return self.dataset(identifier).network

    def save_allocation(self, allocation: Allocation) -> dict[str, str]:
        """The reference to put in a `Current`."""
        return {"name": allocation.name, "id": self._save(_allocation_archive(allocation))}

    def refer_to(self, found: Allocation) -> dict[str, str]:
        """The reference to what a job found. One that its name determines is not stored."""
        if is_named(found):
            return {"name": found.name}
        return {"name": found.name, "id": self._save(_allocation_archive(found), replaceable=True)}

    def allocation(self, current: Current) -> Allocation:
        network, reference = self.network(current["network"]), current["allocation"]
        if "id" not in reference and reference["name"] in (*NAMED_ALLOCATIONS, EXPECTED_RANDOM):
            return named_allocation(network, reference["name"])
        archive = _open_archive(self._find(reference.get("id"), "That allocation"))
        if archive.facts.get("network") != network.digest:
            raise MissingError("That allocation was made for a different network.")
        amounts = np.zeros(len(network.gifts))
        amounts[archive.arrays["edges"]] = archive.arrays["amounts"]
        flat_cost, chosen_for = archive.facts["flat_cost"], archive.facts.get("chosen_for", "")
        return Allocation(network, reference["name"], amounts, flat_cost, chosen_for)

    def title(self, current: Current) -> str:
        """That of its allocation, which is opened only if the name does not settle it."""
        kind = ALLOCATIONS[current["allocation"]["name"]]
        if kind.title_for_several:
            # The header must still show, so that the visitor can go on.
            with suppress(MissingError):
                return self.allocation(current).title
        return kind.title

    def select(
        self, dataset: Dataset, allocation: Allocation | None = None, *, example: bool = False
    ) -> Current:
        """Store both. A new network starts with everyone giving to all neighbors.

        A full store still takes a sample, or another `example` that comes with Largesse.
        """
        example = example or dataset.origin.get("kind") == "sample"
        reference = {"name": allocation.name if allocation else "everyone"}
        if allocation and not is_named(allocation):
            reference["id"] = self._save(_allocation_archive(allocation), replaceable=example)
        return {"network": self.save_dataset(dataset, replaceable=example), "allocation": reference}

    def save_attachment(self, ties: PackedTies) -> str:
        """Ties that are no network of their own, such as observed gifts."""
        return self._save(ties_archive(ties))

    def attachment(self, identifier: object) -> PackedTies:
        if ties := ties_in(_open_archive(self._find(identifier, "That file", _ADD_AGAIN))):
            return ties
        raise MissingError(f"That file {_ADD_AGAIN}")

    def save_upload(self, data: bytes) -> str:
        if len(data) > (limit := settings().max_cache_mb) * MEGABYTE / 2:
            raise LimitError(
                f"The file would take over half of the server's cache of {limit:,.12g} MB "
                f"({variable_name('max_cache_mb')})."
            )
        identifier = _identifier(data)
        name = f"{self.owner}-{identifier}"
        if not store().has("uploads", name):
            require_share(self.owner, len(data))
        self._cache("uploads", name, data)
        return identifier

    def upload(self, identifier: object) -> bytes:
        name = f"{self.owner}-{identifier}"
        data = store().get("uploads", name)
        if data is None:
            copies = (each for each in store().names("held") if each.endswith(f".{name}"))
            data = next(filter(None, (store().get("held", each) for each in copies)), None)
        if data is None:
            raise MissingError(f"That file {_GONE}")
        store().touch("uploads", name)
        return data

    def _save(self, archive: ArrayArchive, start: str = "", *, replaceable: bool = False) -> str:
        """What is small and can be made again goes to the cache if there is no room to save it."""
        data = archive.pack()
        identifier = start + _identifier(data)[len(start) :]
        name = f"{self.owner}-{identifier}"
        store().touch("networks", name)
        if store().has("networks", name):
            return identifier
        if payer.get().is_common:
            # Without its cookie nobody can come back for it.
            self._cache("cache", name, data)
            return identifier
        try:
            self._keep(name, data)
        except LimitError:
            if not replaceable or len(data) >= SMALL_BYTES:
                raise
            self._cache("cache", name, data)
        return identifier

    def _keep(self, name: str, data: bytes) -> None:
        claim_room(self.owner, len(data))
        store().put("networks", name, data)

    def _cache(self, area: Area, name: str, data: bytes) -> None:
        store().put(area, name, data)
        charge(Item(self.owner, area, [name], len(data)))

    def _find(self, identifier: object, subject: str, gone: str = _GONE) -> str:
        """Its name in the store. What is only in the cache is saved as soon as it can be."""
        name = f"{self.owner}-{identifier}"
        store().touch("networks", name)
        if store().has("networks", name):
            return name
        data = store().get("cache", name)
        if data is None:
            raise MissingError(f"{subject} {gone}")
        store().touch("cache", name)
        if not payer.get().is_common:
            with suppress(LimitError, StoreError):
                self._keep(name, data)
        return name


def _identifier(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _open_archive(name: str) -> ArrayArchive:
    return ArrayArchive.unpack(store().get("networks", name) or store().get("cache", name) or b"")


def _allocation_archive(allocation: Allocation) -> ArrayArchive:
    edges = allocation.edges
    facts = {"network": allocation.network.digest, "flat_cost": allocation.flat_cost}
    # The content is the id, which must stay what it was for all others.
    if allocation.chosen_for:
        facts["chosen_for"] = allocation.chosen_for
    return ArrayArchive(facts, {"edges": edges, "amounts": allocation.amounts[edges]})


@dataclass(frozen=True)
class _Stored:
    """Equal for all visitors' copies of one content, so that a class opens its network once."""

    identifier: str
    name: str = field(compare=False)


@lru_cache(maxsize=8)
def _open_under(stored: _Stored, rule: UpdateRule) -> Dataset:
    """The same object each time, since what follows from a network is remembered by it."""
    return _open_dataset(stored).under(rule)


@lru_cache(maxsize=8)
def _open_dataset(stored: _Stored) -> Dataset:
    archive = _open_archive(stored.name)
    if "labels" not in archive.facts:
        raise MissingError(f"That network {_GONE}")
    return dataset_in(archive)
