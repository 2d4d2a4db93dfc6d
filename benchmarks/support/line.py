"""One visitor's connection. With `requests`, a crowd would take half the server's cores."""

import gzip
import select
from http.client import HTTPConnection, HTTPException
from typing import Any
from urllib.parse import urlencode, urlsplit

import orjson
import requests


class Line:
    def __init__(self, url: str) -> None:
        self._connection = HTTPConnection(urlsplit(url).netloc, timeout=60)
        self._cookies: dict[str, str] = {}

    def ask(self, method: str, path: str, **content: Any) -> requests.Response:
        """It takes `params`, `json` or `data`. With `stream`, the answer is left compressed."""
        headers = {"X-Largesse": "1", "Accept-Encoding": "gzip", "Content-Type": "application/json"}
        headers["Cookie"] = "; ".join(self._cookies.values())
        body = orjson.dumps(content["json"]) if "json" in content else content.get("data")
        query = f"?{urlencode(content['params'])}" if content.get("params") else ""
        try:
            self._drop_if_closed()
            self._connection.request(method, path + query, body, headers)
            answer = self._connection.getresponse()
            data = answer.read()
        except (OSError, HTTPException) as error:
            self._connection.close()
            raise requests.ConnectionError(repr(error)) from error
        for cookie in answer.headers.get_all("Set-Cookie", ()):
            self._cookies[cookie.partition("=")[0]] = cookie.partition(";")[0]
        is_packed = answer.getheader("Content-Encoding") == "gzip" and not content.get("stream")
        response = requests.Response()
        response.status_code = answer.status
        response._content = gzip.decompress(data) if is_packed else data
        return response

    def _drop_if_closed(self) -> None:
        """An idle connection has something to read only if the server has closed it."""
        if self._connection.sock:
            waiting = select.poll()
            waiting.register(self._connection.sock, select.POLLIN)
            if waiting.poll(0):
                self._connection.close()
