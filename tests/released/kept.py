"""Puts back what a release stored, as if its server had stopped a moment ago."""

import base64
import json
import re
import sqlite3
import time
import zipfile
from contextlib import closing
from pathlib import Path

HERE = Path(__file__).parent
COOKIE, STATE_KEY = "largesse-visitor", "largesse-state-1"
INTERFACES = {
    release: json.loads((HERE / name).read_text("utf-8"))
    for release, name in {"b089e3e": "interface.json", "9228a32": "interface-2.json"}.items()
}
# The records that hold dates of their own, as area/name.
_DATED = re.compile(r"(runs|held)/\w+\.json|queue/.+|rooms/\w+")


def visitor_of(store):
    """The cookie, link and browser states that go with a store, such as "folder" or "redis-2"."""
    return json.loads((HERE / f"{store}-visitor.json").read_text("utf-8"))


def restore_folder(store, folder):
    shift = time.time() - visitor_of(store)["frozen"]
    with zipfile.ZipFile(HERE / f"{store}.zip") as archive:
        # Extracting dates each file now, and the releases measure age by that date.
        archive.extractall(folder)
    for path in folder.glob("*/*"):
        if _DATED.fullmatch(path.relative_to(folder).as_posix()):
            path.write_bytes(_shifted(path.read_bytes(), shift))
    if (cache := folder / "temporary/cache.db").exists():
        _shift_cache(cache, shift)


def _shift_cache(path, shift):
    with closing(sqlite3.connect(path)) as cache, cache:
        moved = "store_time = store_time + :shift, expire_time = expire_time + :shift"
        cache.execute(f"UPDATE Cache SET {moved}", {"shift": shift})
        for key, value in cache.execute("SELECT key, value FROM Cache").fetchall():
            if _DATED.fullmatch(key):
                change = "UPDATE Cache SET value = ? WHERE key = ?"
                cache.execute(change, (_shifted(value, shift), key))


def restore_redis(store, url):
    from redis import Redis

    shift = time.time() - visitor_of(store)["frozen"]
    with Redis.from_url(url) as client:
        for key, entry in json.loads((HERE / f"{store}.json").read_text()).items():
            ((kind, value),) = entry.items()
            if kind == "string":
                data = base64.b64decode(value)
                is_dated = _DATED.fullmatch("/".join(key.split(":")[-2:]))
                client.set(key, _shifted(data, shift) if is_dated else data)
            elif kind == "zset":
                client.zadd(key, {name: moment + shift for name, moment in value.items()})
            else:
                {"list": client.rpush, "set": client.sadd}[kind](key, *value)


def _shifted(record, shift):
    fields = json.loads(record)
    dates = [name for name in ("created", "started", "ended", "changed") if fields.get(name)]
    return json.dumps(fields | {name: fields[name] + shift for name in dates}).encode()
