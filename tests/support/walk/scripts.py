"""What runs beside the page in a walk: a lab that shows its Parameters, delays, and a check of messages."""

import json
from dataclasses import fields

from collapse_lab.app.answers import messages

# It writes its Parameters to a file whenever one of them changes, so that the walk can read them.
LAB_APP = """
import json, os
from pathlib import Path
import panel as pn
from collapse_lab import Lab
from collapse_lab.app.state.links import problem_link
from collapse_lab.app.state.parameters import PROBLEM_PARSERS
from collapse_lab.app.state.parsers import text_of
from collapse_lab.app.state.view import VIEW_PARSERS

lab = pn.state.cache["latest"] = Lab(whole_page=True)
names, path = [*PROBLEM_PARSERS, *VIEW_PARSERS], Path(os.environ["PARAMETERS"])

def write(*events):
    if pn.state.cache["latest"] is lab:
        texts = {name: text_of(getattr(lab, name)) for name in names}
        path.with_suffix(".new").write_text(json.dumps(texts | {"pins": [*map(problem_link, lab.pins)]}))
        path.with_suffix(".new").replace(path)

lab.param.watch(write, [*names, "pins"])
write()
lab.servable(location=False)
"""


def delays(seed, longest_ms=250):
    """Return a script that delays every fetch, and every message of a socket without changing their order."""
    return f"""(() => {{
        let state = {seed + 1};
        const delay = () => {longest_ms} * (state = (state * 16807) % 2147483647) / 2147483647;
        const inOrder = () => {{
            let last = Promise.resolve();
            return (act) => {{
                const due = new Promise((done) => setTimeout(done, delay()));
                last = Promise.all([last, due]).then(act);
            }};
        }};
        const [up, down, socket, plainFetch] = [inOrder(), inOrder(), WebSocket.prototype, fetch];
        const [send, {{ set }}] = [socket.send, Object.getOwnPropertyDescriptor(socket, "onmessage")];
        socket.send = function (data) {{ up(() => send.call(this, data)); }};
        Object.defineProperty(socket, "onmessage", {{
            set(handle) {{ set.call(this, (event) => down(() => handle(event))); }},
        }});
        window.fetch = (...given) =>
            new Promise((done) => setTimeout(done, 2 * delay())).then(() => plainFetch(...given));
    }})();"""


def strict_messages():
    """Return a script under which reading a field that Python does not declare is an error of the page."""
    kinds = [kind for kind in vars(messages).values() if messages.Message in getattr(kind, "__mro__", ())[1:]]
    declared = {kind.__name__: [each.name for each in fields(kind)] for kind in kinds}
    return f"""(() => {{
        const [declared, parse] = [{json.dumps(declared)}, JSON.parse];
        const isAllowed = (message, name) => typeof name !== "string" || name in message
            || ["then", "toJSON", "array"].includes(name) || declared[message.type].includes(name);
        const get = (message, name) => {{
            if (!isAllowed(message, name)) reportError(new Error(`${{message.type}} has no field ${{name}}`));
            return message[name];
        }};
        const strict = (each) => (Object.hasOwn(declared, each?.type) ? new Proxy(each, {{ get }}) : each);
        JSON.parse = (text, revive) => parse(text, revive && ((key, value) => strict(revive(key, value))));
    }})();"""
