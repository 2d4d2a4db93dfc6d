"""`largesse serve` and `largesse worker`: the commands that keep running."""

import click


@click.command()
@click.option("--host", default="127.0.0.1", envvar="LARGESSE_HOST", show_default=True)
@click.option(
    "--port", default=8050, envvar="LARGESSE_PORT", type=click.IntRange(0, 65535), show_default=True
)
def serve(host: str, port: int) -> None:
    """Serve the dashboard."""
    from largesse import dashboard

    dashboard.serve(host, port)


@click.command()
def worker() -> None:
    """Run jobs for the dashboard that shares the Redis at LARGESSE_REDIS_URL."""
    from largesse.server.storage.redis.url import require_cluster

    require_cluster()
    from largesse.server.cluster.worker import run_worker

    run_worker()
