"""Share links: the part after `#`, which holds a workspace or names one stored here."""

import gzip
import hashlib
import hmac
from dataclasses import replace

from largesse.compute.sharing.links import decode_link, encode_link, link_size
from largesse.compute.sharing.workspace import Workspace, open_workspace, save_workspace
from largesse.server.errors import MissingError
from largesse.server.settings import settings
from largesse.server.storage.payers import share_of
from largesse.server.storage.quota import LinkCharge, claim_room
from largesse.server.storage.secret import secret_key
from largesse.server.storage.store import store

_STORED = "s1."
_BYTES_PER_TIE = 5


def make_link(workspace: Workspace, owner: str) -> str:
    """An upload may be private, so it stays on the server, behind an id that cannot be guessed."""
    # The rows that the sender's selection leaves out are not theirs to pass on unawares.
    workspace = replace(workspace, dataset=replace(workspace.dataset, source=None))
    if not workspace.dataset.is_private:
        carried = encode_link(workspace)
        if not carried and "optimize" in workspace.runs:
            # Too many donations to carry, but the run finds them again.
            carried = encode_link(replace(workspace, allocation=None))
        if carried:
            return carried
    data = save_workspace(workspace)
    name = hmac.new(secret_key(), data, hashlib.sha256).hexdigest()[:32]
    store().touch("links", name)
    if not store().has("links", name):
        packed = gzip.compress(data, 3)
        charge = LinkCharge(share_of(owner), name, len(packed))
        claim_room(charge.owner, charge.size)
        store().put("links", name, packed)
        store().put("link-makers", charge.name, b"")
    return _STORED + name


def lifetime_of(link: str) -> str:
    if not link.startswith(_STORED):
        return "The link carries its content, so it never expires and opens on any Largesse server."
    return (
        "Anyone with the link can open a copy from this server, until "
        f"{settings().link_days:,.12g} days after it was last made or opened."
    )


def size_of(link: str) -> int:
    """Roughly the nodes and ties that opening it builds."""
    return len(_stored(link)) // _BYTES_PER_TIE if link.startswith(_STORED) else link_size(link)


def open_link(link: str) -> Workspace:
    if link.startswith(_STORED):
        return open_workspace(gzip.decompress(_stored(link)))
    return decode_link(link)


def _stored(link: str) -> bytes:
    name = link.removeprefix(_STORED)
    data = store().get("links", name) if name.isalnum() and name == name.lower() else None
    if data is None:
        raise MissingError(
            "This link has expired, was cut short, or was made on another server. "
            "Ask its sender for a new link or a workspace file."
        )
    store().touch("links", name)
    return data
