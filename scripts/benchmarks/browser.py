"""Starts the review server and a headless Chromium, for the benchmark and for the tests."""

import os
import shutil
import subprocess
from contextlib import contextmanager
from pathlib import Path
from typing import Iterator

from selenium.webdriver.chrome.options import Options
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.chrome.webdriver import WebDriver

QUIET = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage", "--window-size=1360,900"]


def on_path(*names: str) -> str:
    for name in names:
        if found := shutil.which(name):
            return found
    raise FileNotFoundError(f"{names[0]} is not on the PATH")


def chromium() -> WebDriver:
    options = Options()
    options.binary_location = on_path("chromium", "chromium-browser", "google-chrome")
    # Chromium's sandbox refuses to run as root.
    options.arguments.extend(QUIET + (["--no-sandbox"] if os.geteuid() == 0 else []))
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    return WebDriver(service=Service(on_path("chromedriver")), options=options)


@contextmanager
def serving(binaries: Path, database: Path,
            port: int = 0) -> Iterator[tuple[str, "subprocess.Popen[str]"]]:
    """Yields the address of the page, and the server."""
    with subprocess.Popen(
            [binaries / "rewrite-db", "--db", database, "serve", "--port", str(port)],
            stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True) as server:
        try:
            assert server.stdout is not None
            url = server.stdout.readline().strip()
            if not url:
                raise RuntimeError(f"the server did not start on {database}")
            yield url, server
        finally:
            server.kill()
