"""Messages as visitors see them. A setting's name is of use only to the host, in the log."""

import logging
import re

from largesse.compute.population.network import EITHER_INSTEAD
from largesse.compute.support.limits import variable_name

# By convention a message names a setting only in parentheses.
_SETTING = re.compile(r" \((LARGESSE_[A-Z_]+)\)")
_ONE_WAY = variable_name("max_one_way_nodes")
_SMALLER = "Use a smaller network"
_ADVICE = {
    "max_upload_mb": "Compress the file or use a smaller one",
    "max_unpacked_mb": "Use a smaller file",
    "max_nodes": _SMALLER,
    "max_edges": _SMALLER,
    "max_exact_nodes": "For exact values, use a smaller network",
    "max_one_way_nodes": "On the Network page, choose “each copies the other”",
    "max_steps": "Ask for fewer steps",
    "max_runs": "Ask for fewer runs",
    "max_job_runs": "Ask for fewer runs",
    "max_job_memory_mb": _SMALLER,
    "max_job_seconds": "Try a smaller job",
    "max_compare_seconds": "Try a smaller job",
    "max_sweep_networks": "Ask for fewer networks",
    "max_sweep_nodes": "Ask for fewer nodes",
    "max_drawn_ties": _SMALLER,
    "max_editor_nodes": _SMALLER,
    "max_cache_mb": "Use a smaller file",
    "max_saved_mb": "Try again later",
    "max_visitor_mb": "Try again later",
    "max_rooms": "Try again later",
    "max_address_saved_mb": "Try again later",
    "max_address_rooms": "Ask a colleague to close one",
    "max_visitor_rooms": "Close one",
    "max_room_seats": "Ask your teacher to free a seat",
}
_WAYS_OUT = {
    variable_name(field): f" {advice}, or ask the server's host to raise the limit."
    for field, advice in _ADVICE.items()
} | dict.fromkeys(map(variable_name, ("redis_url", "data_dir")), " Tell the server's host.")
_log = logging.getLogger(__name__)


def for_visitors(message: object) -> str:
    """
    >>> for_visitors("It has 9 nodes, above the limit of 5 (LARGESSE_MAX_NODES).")[:62]
    'It has 9 nodes, above the limit of 5. Use a smaller network, o'
    """
    text = str(message)
    setting = _SETTING.search(text)
    text = text.removesuffix(f" {EITHER_INSTEAD}") if setting and setting[1] == _ONE_WAY else text
    return _SETTING.sub("", text) + _WAYS_OUT.get(setting[1], "") if setting else text


def reported(error: object) -> str:
    """For the visitor, once the host's version is in the log."""
    if _SETTING.search(str(error)):
        _log.warning("Told a visitor: %s", error)
    return for_visitors(error)
