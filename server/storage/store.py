"""The store that this server uses: its data folder, or Redis."""

from functools import cache
from pathlib import Path

from largesse.server.settings import data_folder
from largesse.server.storage.contract import Store
from largesse.server.storage.folder_store import FolderStore
from largesse.server.storage.redis.url import redis_url, require_cluster


@cache
def folder_store(folder: Path) -> FolderStore:
    return FolderStore(folder)


@cache
def _redis_store(url: str) -> Store:
    """`url` only makes a new value of the setting be checked anew."""
    require_cluster()
    from largesse.server.storage.redis.store import RedisStore

    return RedisStore()


def store() -> Store:
    url = redis_url()
    return _redis_store(url) if url else folder_store(data_folder())
