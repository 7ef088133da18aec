"""Mends the server's root, whose redirect would drop a link's parameters, and its sockets."""

import sys
from typing import Any

from bokeh.server import urls
from bokeh.server.views.static_handler import StaticHandler
from tornado.escape import xhtml_escape
from tornado.web import RequestHandler
from tornado.websocket import WebSocketHandler

_INDEX_FLAGS = ("--index", "--disable-index")


class _Root(RequestHandler):
    def get(self) -> None:
        prefix, paths = self.application.prefix, sorted(self.application.app_paths)  # type: ignore[attr-defined]
        if len(paths) > 1 and not self.request.query:
            links = (xhtml_escape(prefix + path) for path in paths)
            self.write("".join(f'<p><a href="{link}">{link}</a></p>' for link in links))
        else:
            # Relative, so that it also holds behind a proxy that adds a prefix of its own.
            folder = "." if self.request.path.endswith("/") else prefix.rpartition("/")[2]
            page = "/app" if "/app" in paths else paths[0]
            self.redirect(f"{folder}{page}?{self.request.query}".removesuffix("?"))


class _BokehScripts(StaticHandler):
    def initialize(self, path: str, **context: Any) -> None:
        super().initialize(path)


def _without_delay(socket: Any) -> type:
    """Return a socket handler without Nagle's algorithm, which holds parts of a message back for 40 ms."""

    class Prompt(socket):
        def open(self, *arguments: Any, **options: Any) -> Any:
            self.set_nodelay(True)
            return super().open(*arguments, **options)

    return Prompt


def mend_routes() -> None:
    """Change Bokeh's lists of routes, which it does not document. Call this before the server starts."""
    for index, (pattern, handler, *rest) in enumerate(urls.per_app_patterns):
        if issubclass(handler, WebSocketHandler):
            urls.per_app_patterns[index] = (pattern, _without_delay(handler), *rest)
    if any(argument.startswith(_INDEX_FLAGS) for argument in sys.orig_argv):  # Bokeh has replaced argv
        # An app at the root takes /static/ for its own files, and so hides Bokeh's.
        urls.per_app_patterns.append((r"/static/(js/bokeh[\w.-]*)", _BokehScripts))
    else:
        urls.toplevel_patterns.insert(0, (r"/?", _Root))
