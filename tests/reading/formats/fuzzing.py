"""What must hold of any bytes at all."""

import time

from largesse.compute.support.errors import LargesseError
from tests.reading.helpers import network


def assert_network_or_own_error(data, **options):
    started, message = time.process_time(), ""
    try:
        "".join(network(data, **options).labels).encode()
    except LargesseError as error:
        message = str(error)
    assert "\n" not in message, data
    assert time.process_time() - started < 5, data
