"""300 visitors arrive and then optimize, on this checkout and on the first release in turn."""

import argparse
import sys
import tempfile
from pathlib import Path

from threadpoolctl import threadpool_limits

from benchmarks.load import Lesson
from benchmarks.support.classroom import Host
from benchmarks.support.releases import CHECKOUT, FIRST_RELEASE, unpack_release
from benchmarks.support.timing import Row, print_table


def crowd_on(checkout: Path, folder: Path, chosen: argparse.Namespace) -> tuple[float, ...]:
    """The seconds to arrive and to a result at the 95th percentile, and the right answers."""
    host = Host(folder, checkout)
    host.start()
    try:
        lesson = Lesson(host, chosen)
        lesson.newcomer()
        arrival, *_ = lesson.arrival()
        right, _, _, result, *_ = lesson.alone()
    finally:
        host.stop()
    return arrival.value, result.value, right.value


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=300)
    parser.add_argument("--window", type=float, default=30, help="seconds that the clicks span")
    chosen = parser.parse_args()
    with tempfile.TemporaryDirectory(prefix="largesse-crowd-") as name, threadpool_limits(1):
        folder = Path(name)
        first = crowd_on(unpack_release(FIRST_RELEASE, folder), folder / "before", chosen)
        now = crowd_on(CHECKOUT, folder / "now", chosen)
    rows = [Row("right answers", now[2], "", None, chosen.visitors, f"{first[2]:.0f} before")]
    # The first release took 45 s and 25 s where 15 s and 10 s were asked for.
    for place, (wait, share) in enumerate({"arrival": 15 / 45, "result": 10 / 25}.items()):
        seconds = f"{now[place]:.1f} s against {first[place]:.1f} s"
        ratio = now[place] / first[place]
        rows.append(Row(f"{wait}, 95th percentile", ratio, "times", round(share, 2), note=seconds))
    title = f"{chosen.visitors} visitors within {chosen.window:g} s, against {FIRST_RELEASE}"
    return print_table(title, rows)


if __name__ == "__main__":
    sys.exit(not main())
