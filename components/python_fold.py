"""The place on a page for the Python that reproduces its result."""

from dash import dcc, html

from largesse.components.controls import fold


def python_fold(identifier: str) -> html.Details:
    copy = dcc.Clipboard(target_id=identifier, title="Copy the code", className="copy")
    return fold("Reproduce this in Python", copy, html.Pre(id=identifier, tabIndex=0))
