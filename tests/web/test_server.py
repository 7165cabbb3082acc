import json
import socket
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from urllib.parse import urlsplit

import pytest

import sonccert
from sonccert.errors import InputError
from sonccert.web import serve
from sonccert.web.application import MAX_BYTES
from tests.web.served import ENDLESS, NESBITT, events


def merged(http, **question):
    """The last value under each key, and each file under its format."""
    found = {}
    for event in events(http, **question):
        found |= {event["format"]: event.get("content")} if "format" in event else event
    return found


def test_the_page_may_load_nothing_from_elsewhere(http):
    page = http.get("")
    assert "<textarea" in page.text
    assert "default-src 'none'" in page.headers["content-security-policy"]
    assert http.get("main.js").headers["content-type"].startswith("text/javascript")


def test_an_answer_comes_with_equality_and_with_files_that_verify(http):
    answer = merged(http, text=NESBITT)
    assert answer["verdict"] == "yes"
    assert "Equality" in answer["html"] and "<mfrac>" in answer["html"]
    assert answer["latex"].startswith("\\documentclass") and "Qed" in answer["rocq"]
    assert "theorem" in answer["lean"] and sonccert.verify(answer["json"])
    assert merged(http, task="verify", text=answer["json"])["verdict"] == "yes"
    forged = json.dumps(json.loads(answer["json"]) | {"given": []})
    assert merged(http, task="verify", text=forged)["verdict"] == "no"


def test_a_text_that_asks_for_a_minimum_gets_one(http):
    text = "minimize x^2 + y^2 s.t. x + y >= 3"
    assert merged(http, task="echo", text=text)["verb"] == "minimize"
    assert json.loads(merged(http, text=text)["json"])["bound"] == "9/2"


def test_find_echoes_its_unknowns_and_gives_their_best_values(http):
    question = {"verb": "find", "text": "x^2 + 1 >= k*x", "unknowns": "k", "objective": "k"}
    assert "least" in merged(http, task="echo", **question)["html"]
    assert json.loads(merged(http, **question)["json"])["values"] == {"k": "-2"}


def test_find_takes_a_further_claim_from_each_line(http):
    question = {"verb": "find", "text": "x^2 + 1 >= k*x", "unknowns": "k", "objective": "k"}
    question["more_claims"] = "x^2 + 4 >= k*x\r\n\r\n4*y^2 + 1/16 >= k*y\r\n"
    assert "16" in merged(http, task="echo", **question)["html"]
    assert json.loads(merged(http, **question)["json"])["values"] == {"k": "-1"}


def test_an_error_has_its_place(http):
    place = merged(http, task="echo", text="x^2 +\n y^2 ) >= 0")["place"]
    assert (place["line"], place["parts"]) == (2, [" y^2 ", ")", " >= 0"])


def test_a_path_is_only_text(http, tmp_path):
    (path := tmp_path / "claim.txt").write_text("secret^2 >= 0")
    for task in ("echo", "verify"):
        assert "secret" not in str(merged(http, task=task, text=str(path)))
    assert http.get("%2e%2e/application.py").status_code == 404


def test_motzkin_has_no_graph_and_its_double_has_one_with_squares(http):
    assert len(merged(http, task="maximal", anchors="0,0 4,2 2,4")["mediated"]) == 6
    assert "No graph" in merged(http, task="minimal", anchors="0,0 4,2 2,4", targets="2,2")["html"]
    doubled = merged(http, task="minimal", anchors="0,0 8,4 4,8", targets="4,4")
    assert doubled["children"][0][0] == [4, 4] and "binomial squares" in doubled["html"]
    assert sonccert.verify(doubled["json"])


@pytest.mark.parametrize(
    "headers",
    [
        {"Host": "elsewhere.example"},
        {"Host": "localhost.elsewhere.example"},
        {"Host": "192.0.2.1"},
        {"Origin": "http://elsewhere.example"},
        {"Origin": "http://127.0.0.1:1"},
        {"Origin": "null"},
        {"Sec-Fetch-Site": "cross-site"},
    ],
    ids=str,
)
def test_other_host_names_and_origins_are_refused(http, headers):
    assert http.post("ask", json={"text": "x^2 >= 0"}, headers=headers).status_code == 403


def test_localhost_and_a_link_from_elsewhere_open_the_page(http):
    headers = {"Host": "localhost:9000", "Sec-Fetch-Site": "cross-site"}
    assert http.get("", headers=headers).status_code == 200


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"[", 400, "JSON object"),
        (b"[" * 100_000, 400, "JSON object"),
        (b'{"file": "claim.txt"}', 400, "no field 'file'"),
        (b'{"text": ["x"]}', 400, "text must be"),
        (b'{"verb": "batch"}', 400, "one of prove"),
        (b'{"time_limit": NaN}', 400, "up to 600"),
        (b'{"time_limit": 1e9}', 400, "up to 600"),
        (b" " * (MAX_BYTES + 1), 413, "8 MB"),
    ],
    ids=lambda value: str(value)[:24],
)
def test_a_bad_request_is_refused_with_its_cause(http, body, status, cause):
    reply = http.post("ask", content=body, headers={"Content-Type": "application/json"})
    assert reply.status_code == status and cause in reply.json()["error"]


def test_a_form_cannot_ask(http):
    assert http.post("ask", data={"text": "x^2 >= 0"}).status_code == 415


def test_twenty_questions_at_once_are_answered_beside_one_that_is_endless(http):
    with closing(events(http, **ENDLESS)) as endless, ThreadPoolExecutor(19) as threads:
        next(endless)
        asked = [threads.submit(merged, http, text=f"x^2 + {k} >= 2*x") for k in range(19)]
        assert [answer.result()["verdict"] for answer in asked] == ["no"] + ["yes"] * 18
        assert "done" not in next(endless)


def test_a_taken_port_is_named(address):
    port = urlsplit(address).port
    with pytest.raises(InputError, match=f"port {port} is taken.*--port"):
        serve(port=port, open_browser=False)


def test_a_request_that_never_arrives_holds_up_no_other(address, http):
    with socket.create_connection(("127.0.0.1", urlsplit(address).port)) as stalled:
        head = "Host: localhost\r\nContent-Type: application/json\r\nContent-Length: 9"
        stalled.sendall(f"POST /ask HTTP/1.1\r\n{head}\r\n\r\n{{".encode())
        assert "<math" in merged(http, task="echo", text="x >= 0")["html"]
