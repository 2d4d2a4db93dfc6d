"""A network from the user's own file."""

from dash import html

from components.cards import aside, row
from components.job_panel import JobPanel, Request
from components.state import Values
from components.uploads import Upload

JOB = JobPanel("read", at_once_below=0.3)
FILE = Upload("network-file")


def layout(values: Values) -> html.Div:
    formats = aside("Edge lists, timed contact lists and adjacency matrices, in most formats.")
    return row(FILE.layout("Choose a network file"), JOB.layout(), formats, kind="stack")


@JOB.starts(FILE.received)
def start(file: dict[str, str]) -> Request:
    return "read", {"upload": file["id"], "filename": file["name"], "options": {}}
