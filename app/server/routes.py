"""The server's root, whose usual redirect would drop a link's parameters."""

import sys

from bokeh.server import urls
from tornado.escape import xhtml_escape
from tornado.web import RequestHandler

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


def keep_parameters_at_root() -> None:
    """Unless the host has chosen an index page.

    Bokeh does not promise that its list of routes can be added to. Without it, only links to /app keep
    their parameters.
    """
    routes = getattr(urls, "toplevel_patterns", None)
    if isinstance(routes, list) and not any(argument.startswith(_INDEX_FLAGS) for argument in sys.argv):
        routes.insert(0, (r"/?", _Root))
