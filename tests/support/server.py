"""A real server on loopback, for the benchmarks and the browser tests."""

import http.client
import os
import secrets
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

import psutil

ROOT = Path(__file__).parent.parent.parent
PANEL_SERVE = (sys.executable, "-m", "panel", "serve", "app")


@dataclass
class Server:
    port: int
    process: psutil.Popen
    log: Path

    @property
    def url(self) -> str:
        return f"http://localhost:{self.port}/app"

    def family(self) -> list[psutil.Process]:
        return [self.process, *self.process.children(recursive=True)]

    def cpu_seconds(self) -> float:
        return sum(sum(process.cpu_times()[:2]) for process in self.family())

    def megabytes(self) -> float:
        return sum(process.memory_info().rss for process in self.family()) / 1e6


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def _answers(port: int) -> bool:
    connection = http.client.HTTPConnection("127.0.0.1", port, timeout=60)
    try:
        connection.request("GET", "/app/static/icon.svg")
        return connection.getresponse().status < 500
    except OSError:
        return False
    finally:
        connection.close()


@contextmanager
def serving(
    *options: str,
    command: Sequence[str] = PANEL_SERVE,
    folder: Path = ROOT,
    port: int = 0,
    **environment: str,
) -> Iterator[Server]:
    port = port or free_port()
    line = [*command, "--address", "127.0.0.1", "--port", str(port), *options]
    with _running(line, port, folder, environment) as server:
        yield server


@contextmanager
def jupyterlab(notebook: Path) -> Iterator[str]:
    """Gives the notebook's address."""
    port, token = free_port(), secrets.token_hex()
    line = [sys.executable, "-m", "jupyterlab", "--no-browser", "--allow-root", "--expose-app-in-browser"]
    line += ["--ip=127.0.0.1", f"--port={port}", f"--IdentityProvider.token={token}"]
    line += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    line += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    with _running(line, port, notebook.parent, _own_settings(notebook)):
        yield f"http://127.0.0.1:{port}/lab/tree/{notebook.name}?token={token}"


@contextmanager
def voila(notebook: Path, *options: str) -> Iterator[str]:
    port = free_port()
    line = [sys.executable, "-m", "voila", notebook.name, "--no-browser", "--Voila.ip=127.0.0.1", *options]
    with _running([*line, f"--port={port}"], port, notebook.parent, _own_settings(notebook)):
        yield f"http://127.0.0.1:{port}/"


@contextmanager
def marimo(notebook: Path) -> Iterator[str]:
    port = free_port()
    line = [
        sys.executable,
        "-m",
        "marimo",
        "run",
        notebook.name,
        "--headless",
        "--no-token",
        "--host=127.0.0.1",
    ]
    with _running([*line, f"--port={port}"], port, notebook.parent, _own_settings(notebook)):
        yield f"http://127.0.0.1:{port}/"


def _own_settings(notebook: Path) -> dict[str, str]:
    places = (
        "JUPYTER_CONFIG_DIR",
        "JUPYTER_DATA_DIR",
        "JUPYTER_RUNTIME_DIR",
        "IPYTHONDIR",
        "XDG_CONFIG_HOME",
    )
    return dict.fromkeys(places, str(notebook.parent / ".settings")) | {
        "MARIMO_SERVER_SKIP_UPDATE_CHECK": "1"
    }


@contextmanager
def _running(line: Sequence[str], port: int, folder: Path, environment: dict[str, str]) -> Iterator[Server]:
    with tempfile.TemporaryDirectory() as scratch, (log := Path(scratch, "log")).open("w") as output:
        process = psutil.Popen(
            line, cwd=folder, env=os.environ | environment, stdout=output, stderr=subprocess.STDOUT
        )
        try:
            while not _answers(port):
                if process.poll() is not None:
                    raise RuntimeError(f"the server did not start:\n{log.read_text()}")
                time.sleep(0.1)
            yield Server(port, process, log)
        finally:
            with suppress(psutil.NoSuchProcess):
                for member in [*process.children(recursive=True), process]:
                    member.kill()
            process.wait()
