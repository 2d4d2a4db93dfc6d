"""One host over both https and http, as Chromium keeps its cookies."""

import pytest
import requests

ASKING = (
    "fetch('/api/rooms/open', {method: 'POST', headers: {'X-Largesse': 1}}).then(r => r.json())"
)


@pytest.mark.parametrize("released", [False, True])
def test_a_visit_over_https_does_not_make_http_forget_the_visitor(browser, server, released):
    def relay(route):
        scheme, rest = route.request.url.split("://school.test")
        headers = route.request.all_headers() | {"X-Forwarded-Proto": scheme}
        with requests.Session() as http:
            http.trust_env = False
            answer = http.request(route.request.method, server.url + rest, headers=headers)
        cookies = "\n".join(answer.raw.headers.getlist("Set-Cookie"))
        body = answer.text if rest.startswith("/api") else "<p>"
        route.fulfill(status=answer.status_code, headers={"Set-Cookie": cookies}, body=body)

    with browser.new_context() as context:
        context.route("**", relay)
        if released:
            old = {"name": "largesse-visitor", "value": "d" * 32, "url": "https://school.test"}
            context.add_cookies([old | {"secure": True}])
        page = context.new_page()
        for scheme in ("https", "http"):
            page.goto(f"{scheme}://school.test/")
            code = page.evaluate(ASKING)["code"]
            assert page.evaluate(f"fetch('/api/rooms/{code}/projector').then(r => r.ok)"), scheme
