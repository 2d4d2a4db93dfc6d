"""The `largesse` command. It loads Dash only to serve."""

import json
import math
import re
import sys
import unicodedata
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import asdict, fields
from pathlib import Path
from typing import Any, get_args

import click
from tqdm import tqdm

import compute
from compute.errors import AmbiguousError, LargesseError
from compute.exports import donations_csv
from compute.network import Network
from compute.optimum import Recipients
from compute.reading import FORMATS, PROJECTIONS, ROLES, SEPARATORS, Offer, caution_of
from compute.simulation.parameters import DELTA, RUNS
from compute.simulation.summary import fixation_notes, fixation_sentences
from compute.solving import Method, Solution
from compute.types import Progress
from compute.verdicts import ALLOCATIONS, answer, format_ratio, gap_sentence
from compute.wording import counted, printable

Report = dict[str, Any]

DONATION: Report = {"nargs": 2, "multiple": True, "metavar": "DONOR RECIPIENT"}


@click.group(context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="largesse")
def largesse() -> None:
    """Who should give to whom so that cooperation spreads most easily?

    Without a command, serves the dashboard.
    """


@largesse.command()
@click.option("--host", default="127.0.0.1", envvar="LARGESSE_HOST", show_default=True)
@click.option(
    "--port", default=8050, envvar="LARGESSE_PORT", type=click.IntRange(0, 65535), show_default=True
)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    import app

    app.serve(host, port)


@largesse.command()
def worker() -> None:
    """Run jobs for the dashboard that shares the Redis at LARGESSE_REDIS_URL."""
    from server.cluster import require_cluster

    require_cluster()
    from server.cluster.machine import run_worker

    run_worker()


def file_command(function: Callable[..., None]) -> click.Command:
    """A command that reads a network file and can answer in JSON."""

    def split_roles(_context: click.Context, _option: object, text: str | None) -> list[str] | None:
        return None if text is None else text.lower().replace(",", " ").split()

    for decorate in (
        click.option(
            "--project",
            type=click.Choice(PROJECTIONS, case_sensitive=False),
            help="Of two kinds of node, keep the rows (source) or the columns (target).",
        ),
        click.option(
            "--fill-down/--no-fill-down",
            default=None,
            help="Whether an empty source repeats the one above.",
        ),
        click.option(
            "--no-one",
            metavar="VALUE",
            multiple=True,
            callback=lambda _context, _option, values: values or None,
            help="A value that names no one, or '' if none does. May be repeated.",
        ),
        click.option("--lines", metavar="FIRST-LAST", help="Where the table is: 3-40, or 3-."),
        click.option("--part", metavar="NAME", help="The archive member, sheet or matrix to read."),
        click.option("--encoding", metavar="NAME", help="The text's encoding, such as cp1252."),
        click.option(
            "--separator",
            type=click.Choice(list(SEPARATORS), case_sensitive=False),
            help="What stands between a table's cells.",
        ),
        click.option("--header/--no-header", default=None, help="Whether row 1 holds headings."),
        click.option(
            "--columns",
            metavar="ROLE,...",
            callback=split_roles,
            help=f"Each column's role, from the left: {', '.join(ROLES)}. "
            "target:24 stands for 24 targets.",
        ),
        click.option(
            "--format",
            type=click.Choice(list(FORMATS), case_sensitive=False),
            metavar="NAME",
            help=f"The file's format, if the guess is wrong: {', '.join(FORMATS)}.",
        ),
        click.option("--json", "as_json", is_flag=True, help="Print one JSON object."),
        click.option("--weighted", is_flag=True, help="Use the file's weights."),
        click.argument("file", type=click.Path(path_type=Path)),
    ):
        function = decorate(function)
    return largesse.command()(function)


@file_command
def inspect(file: Path, as_json: bool, **reading: Any) -> None:
    """Say what FILE holds, and what was guessed, merged or dropped."""
    network = compute.read_network(file, **reading)
    degrees = network.degrees
    report = {
        "min_degree": int(degrees.min()),
        "mean_degree": float(degrees.mean()),
        "max_degree": int(degrees.max()),
        "degree_threshold": network.degree_threshold,
    }
    lines = [
        f"Degrees run from {degrees.min():,} to {degrees.max():,}, mean {degrees.mean():,.2f}.",
        f"The degree rule switches at N/4ξ = {network.degree_threshold:,.2f}.",
    ]
    emit(network, as_json, report, lines)


@file_command
@click.option(
    "-o", "--output", type=click.Path(path_type=Path), help="Write the donations to this CSV file."
)
@click.option(
    "--recipients", type=click.Choice(get_args(Recipients)), default="single", show_default=True
)
@click.option("--method", type=click.Choice(get_args(Method)), default="exact", show_default=True)
@click.option("--total", type=int, metavar="M", help="Make exactly M donations in all.")
@click.option("--max-received", type=int, metavar="Q", help="Let no one receive more than Q.")
@click.option("--most-per-donor", type=int, metavar="R", help="Let no one give more than R.")
@click.option("--pin", "pinned", help="Make this donation. May be repeated.", **DONATION)
@click.option("--ban", "banned", help="Forbid this donation. May be repeated.", **DONATION)
def solve(
    file: Path,
    as_json: bool,
    output: Path | None,
    recipients: Recipients,
    method: Method,
    **options: Any,
) -> None:
    """Find the donations with the lowest critical ratio C* on the network in FILE."""
    demands = {field.name: options.pop(field.name) for field in fields(compute.Constraints)}
    constraints = compute.Constraints(**demands)
    network = compute.read_network(file, **options)
    if output:
        check_output(output, file)
    with progress_bar() as progress:
        solution = compute.solve(
            network, recipients, method, constraints=constraints, progress=progress
        )
    if output:
        output.write_bytes(donations_csv(solution.allocation))
    emit(network, as_json, solution_report(solution), solution_lines(solution), solution.notes)


@file_command
@click.option(
    "--allocation",
    type=click.Choice(["optimal", *compute.NAMED_ALLOCATIONS]),
    default="optimal",
    show_default=True,
    help="The optimum is the one with a single recipient each.",
)
@click.option("--benefit", type=float, required=True, help="b, at a cost of 1.")
@click.option("--delta", default=DELTA.default, show_default=True, help="The selection strength.")
@click.option(
    "--runs",
    type=float,
    metavar="INTEGER",
    help=f"[default: {RUNS.default:,}; with --precision, as many as it takes]",
)
@click.option("--seed", default=0, show_default=True)
@click.option("--precision", type=float, help="Stop once the standard error is this small.")
def simulate(
    file: Path,
    as_json: bool,
    allocation: str,
    benefit: float,
    delta: float,
    runs: int | None,
    seed: int,
    precision: float | None,
    **reading: Any,
) -> None:
    """Measure the chance that one cooperator takes over the network in FILE."""
    network = compute.read_network(file, **reading)
    settings: Report = {"runs": runs, "seed": seed, "precision": precision}
    with progress_bar() as progress:
        result = compute.simulate(
            network, allocation, benefit, delta, progress=progress, **settings
        )
    size = network.node_count
    notes = fixation_notes(result, size, precision)
    emit(network, as_json, asdict(result), fixation_sentences(result, size), notes)


def check_output(output: Path, source: Path) -> None:
    """Refuse a bad destination before the work, not after it."""
    if output.is_dir() or not output.parent.is_dir():
        raise LargesseError(f"Cannot write {output}: it is not a file in an existing folder.")
    if output.exists() and output.samefile(source):
        raise LargesseError(
            f"Writing to {output} would overwrite the network. Choose another name."
        )


def solution_report(solution: Solution) -> Report:
    optimum = solution.optimum
    return {
        "critical_ratio": solution.critical_ratio,
        "verdict": solution.verdict,
        "estimated": solution.threshold.estimated,
        "optimal_ratio": optimum.threshold.critical_ratio if optimum else None,
        "certificate_slack": optimum.slack if optimum else None,
        "constraints": asdict(optimum.constraints) if optimum and optimum.constraints else None,
        "baselines": {name: each.critical_ratio for name, each in solution.baselines.items()},
        "donations": solution.donations,
    }


def solution_lines(solution: Solution) -> list[str]:
    lines = [answer(solution.threshold, solution.baselines["everyone"])]
    if solution.optimum and (constraints := solution.optimum.constraints):
        lines.append(f"This is the certified optimum under the constraints: {constraints}.")
        lines.append("The other allocations below need not meet them.")
    elif solution.optimum:
        lines.append(gap_sentence(solution.threshold, solution.optimum.threshold))
    ranked = {solution.allocation.name: solution.threshold, **solution.baselines}
    lines += ["", f"  {'Allocation':<14}{'C*':>20}"]
    for name, threshold in sorted(ranked.items(), key=lambda item: -item[1].efficiency):
        lines.append(f"  {ALLOCATIONS[name].title:<14}{format_ratio(threshold):>20}")
    total = counted(len(solution.allocation.edges), "donation")
    return [*lines, "", f"{total}; -o FILE.csv or --json lists them."]


def emit(
    network: Network, as_json: bool, report: Report, lines: list[str], notes: tuple[str, ...] = ()
) -> None:
    all_notes = [*network.notes, *notes]
    for note in all_notes:
        click.echo(f"Note: {printable(note)}", err=True)
    caution = caution_of(network)
    if as_json:
        facts: Report = {"nodes": network.node_count, "edges": network.tie_count}
        facts |= {"notes": all_notes, "caution": caution}
        click.echo(json.dumps(without_infinity(facts | report), allow_nan=False))
        return
    size = f"{counted(network.node_count, 'node')}, {counted(network.tie_count, 'tie')}"
    cautions = [f"Caution: {printable(caution)}"] if caution else []
    click.echo("\n".join([f"{printable(network.name)}: {size}", *cautions, *lines]))


def without_infinity(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: without_infinity(item) for key, item in value.items()}
    return None if isinstance(value, float) and not math.isfinite(value) else value


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A bar on stderr, shown only on a terminal and only for a noticeable wait."""
    shape = "{desc} {percentage:3.0f}% |{bar}| {elapsed}"
    with tqdm(total=1.0, delay=0.5, leave=False, disable=None, bar_format=shape, miniters=0) as bar:

        def report(stage: str, fraction: float) -> None:
            bar.set_description_str(stage, refresh=False)
            bar.update(min(fraction, 1.0) - bar.n)

        yield report


def main(arguments: list[str] | None = None) -> None:
    words = sys.argv[1:] if arguments is None else arguments
    if not words or words[0].startswith(("--host", "--port")):
        words = ["serve", *words]
    for stream in (sys.stdout, sys.stderr):
        # A Windows pipe or a C locale has no Greek letters; a placeholder beats a traceback.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")
    try:
        largesse.main(words, "largesse", standalone_mode=False)
    except click.Abort:
        sys.exit(130)
    except click.ClickException as error:
        fail(error.format_message())
    except MemoryError:
        fail("This machine ran out of memory.")
    except OSError as error:
        fail(f"{error.filename}: {error.strerror}." if error.filename else str(error))
    except AmbiguousError as error:
        advice = " To choose a reading, add the flags that end its line." if error.offers else ""
        fail(f"{error}{advice}", *map(offer_line, error.offers))
    except LargesseError as error:
        fail(str(error))


def offer_line(offer: Offer) -> str:
    # Scripts take everything from the first " --" as the flags.
    summary = re.sub("-{2,}", "-", printable(offer.summary))
    return f"  {summary}: {''.join(map(shell_safe, offer.flags))}"


def shell_safe(character: str) -> str:
    """A character within single quotes, spelled so that a terminal does not obey it."""
    if character.isprintable() or unicodedata.category(character) == "Zs":
        return character
    escapes = "".join(f"\\x{byte:02x}" for byte in character.encode(errors="replace"))
    return f"'$'{escapes}''"


def fail(message: str, *details: str) -> None:
    click.echo("\n".join([f"largesse: {printable(message)}", *details]), err=True)
    sys.exit(2)


if __name__ == "__main__":
    main()
