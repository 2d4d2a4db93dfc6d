"""What all plain routes share: no posts from other sites, no caching, and errors in words."""

from flask import Blueprint, Response, abort, jsonify, request

from largesse.compute.support.errors import LargesseError, LimitError
from largesse.server.errors import MissingError, NewerRunError, StoreError, TooFastError
from largesse.server.messages import reported

_STATUS_CODES = {
    MissingError: 404,
    NewerRunError: 409,
    LimitError: 413,
    TooFastError: 429,
    StoreError: 503,
}


def api(name: str, prefix: str | None = None) -> Blueprint:
    routes = Blueprint(name, __name__, url_prefix=prefix)
    routes.before_request(_refuse_other_sites)
    routes.after_request(_forbid_caching)
    routes.register_error_handler(LargesseError, _explain)
    return routes


def _refuse_other_sites() -> None:
    # Another site's form can post here, but it cannot add a header.
    if request.method == "POST" and "X-Largesse" not in request.headers:
        abort(403)


def _forbid_caching(response: Response) -> Response:
    response.headers["Cache-Control"] = "no-store"
    return response


def _explain(error: LargesseError) -> tuple[Response, int]:
    return jsonify(message=reported(error)), _STATUS_CODES.get(type(error), 400)
