"""A server of our own on a free port of loopback, and a browser to look at it."""

import json
import os
import re
import shutil
import signal
import subprocess
import sys
from contextlib import contextmanager

import httpx

NESBITT = "a/(b+c) + b/(c+a) + c/(a+b) >= 3/2 for a, b, c > 0"
# No search proves a graph of this size minimal in the longest time that the page allows.
ENDLESS = {
    "task": "minimal",
    "anchors": "0,0 40,1 3,37",
    "targets": "1,1 30,7 5,30 17,19 22,3 9,11 13,2",
    "domain": "integer",
    "time_limit": 600,
}
PATIENCE = 120
_FLAGS = (
    "--headless --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --disable-dev-shm-usage --window-size=900,1100"
)


@contextmanager
def server():
    """Its address."""
    command = [sys.executable, "-m", "sonccert", "serve", "--port", "0", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://\S+", process.stdout.readline())[0]
        finally:
            process.send_signal(signal.SIGINT)
            process.wait(PATIENCE)


def client(address):
    return httpx.Client(base_url=address, timeout=PATIENCE, trust_env=False)


def events(http, **question):
    """Each event as it arrives. Closing the generator cancels the question."""
    with http.stream("POST", "ask", json=question) as response:
        yield from map(json.loads, response.iter_lines())


def has_browser():
    return bool(shutil.which("chromium") and shutil.which("chromedriver"))


def browser():
    from selenium import webdriver

    options = webdriver.ChromeOptions()
    options.binary_location = shutil.which("chromium")
    is_root = hasattr(os, "geteuid") and os.geteuid() == 0
    for flag in [*_FLAGS.split(), *(["--no-sandbox"] if is_root else [])]:
        options.add_argument(flag)
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return webdriver.Chrome(options, webdriver.ChromeService(shutil.which("chromedriver")))
