"""A static web host on loopback, which compresses what such hosts do."""

import gzip
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any

PATH = "/some/course/"
_TEXTS = {"html": "text/html", "js": "text/javascript"}
_compressed = cache(gzip.compress)


class StaticHost(ThreadingHTTPServer):
    bytes_sent = 0

    @property
    def url(self) -> str:
        return f"http://127.0.0.1:{self.server_port}{PATH}index.html"


def files_in(folder: Path) -> Callable[[str], bytes | None]:
    files = {path.relative_to(folder).as_posix(): path for path in folder.rglob("*.*")}
    return lambda name: files[name].read_bytes() if name in files else None


@contextmanager
def hosting(read: Callable[[str], bytes | None]) -> Iterator[StaticHost]:
    class Handler(BaseHTTPRequestHandler):
        protocol_version, disable_nagle_algorithm = "HTTP/1.1", True

        def do_GET(self) -> None:
            name = self.path.partition("?")[0].removeprefix(PATH) or "index.html"
            content, kind = read(name), _TEXTS.get(name.rpartition(".")[2])
            body = _compressed(content) if content and kind else content or b""
            self.send_response(404 if content is None else 200)
            self.send_header("Content-Type", kind or "application/octet-stream")
            self.send_header("Content-Length", str(len(body)))
            if content and kind:
                self.send_header("Content-Encoding", "gzip")
            host.bytes_sent += len(body)
            self.end_headers()
            self.wfile.write(body)

        def handle(self) -> None:
            with suppress(ConnectionError):  # a fetch that is no longer wanted
                super().handle()

        def log_message(self, *arguments: Any) -> None:
            pass

    with StaticHost(("127.0.0.1", 0), Handler) as host:
        threading.Thread(target=host.serve_forever, daemon=True).start()
        try:
            yield host
        finally:
            host.shutdown()
