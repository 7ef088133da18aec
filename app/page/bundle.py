"""The browser code as one function, which needs neither a build step nor a server to fetch modules from.

Each call runs the modules anew, so two labs on a page share no state. Only the forms of import and export
that static/js uses are understood.
"""

import json
import re
from pathlib import Path

_SOURCES = Path(__file__).parent.parent / "static" / "js"
_IMPORT = re.compile(r'^import (\{[^}]+\}) from "([^"]+)";$', re.M)
_EXPORT = re.compile(r"^export ((?:async )?(?:const|class|function\*?) (\w+))", re.M)


def _key(path: Path) -> str:
    return json.dumps(path.resolve().relative_to(_SOURCES.resolve()).as_posix())


def _add(path: Path, done: dict[str, str]) -> None:
    source = path.read_text(encoding="utf-8")
    for _, imported in _IMPORT.findall(source):
        if _key(path.parent / imported) not in done:
            _add(path.parent / imported, done)
    names = ", ".join(name for _, name in _EXPORT.findall(source))
    source = _IMPORT.sub(lambda line: f"const {line[1]} = modules[{_key(path.parent / line[2])}];", source)
    source = _EXPORT.sub(r"\1", source)
    done[_key(path)] = f"modules[{_key(path)}] = (() => {{\n{source}return {{ {names} }};\n}})();\n"


def bundled(entry: str) -> str:
    """Return a module and its imports as the source of one function, which returns the module's exports.

    The function's argument is the `host` that static/js/base/dom.js describes.
    """
    done: dict[str, str] = {}
    _add(path := _SOURCES / entry, done)
    return f"(host) => {{\nconst modules = {{}};\n{''.join(done.values())}return modules[{_key(path)}];\n}}"
