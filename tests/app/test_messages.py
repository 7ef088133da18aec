"""Python and the browser use the same messages, and the same fields of each.

This reads the browser's source, and so finds what is never used. What is used wrongly shows when it runs.
Python refuses an order with other fields, and the random walk fails if the browser reads an undeclared one.
"""

import re
from dataclasses import fields

import pytest

from collapse_lab.app.answers import messages
from collapse_lab.app.answers.messages import Message, Order, Report
from tests.support.server import ROOT

KINDS = {
    name: kind
    for name, kind in vars(messages).items()
    if isinstance(kind, type) and issubclass(kind, Message)
}
DECLARED = {
    name: {each.name for each in fields(kind)} for name, kind in KINDS.items() if not kind.__subclasses__()
}
SENT = {name for name in DECLARED if issubclass(KINDS[name], Order | Report)}
BROWSER = re.sub(
    r"(?m)(^| )// .*", "", "\n".join(p.read_text("utf-8") for p in ROOT.glob("app/static/js/**/*.js"))
)
PYTHON = "\n".join(p.read_text("utf-8") for p in ROOT.glob("app/**/*.py") if p.name != "messages.py")


def keys_of(braces):
    while (flat := re.sub(r"\([^()]*\)|\[[^\[\]]*\]", "", braces)) != braces:
        braces = flat
    return {re.match(r"\s*(\w*)", part)[1] for part in braces.split(",")} - {"", "type"}


def fields_read(name, code):
    """Where `on` unpacks the message, and from the variable that bears its name."""
    variable = name[0].lower() + name[1:]
    unpacked = re.findall(rf'on\("{name}", \(\{{([^}}]*)\}}', code)
    unpacked += re.findall(rf"\{{([^{{}}]*)\}}\]? = (?:\[[^\]]*, )?{variable}[;\]]", code)
    read = re.findall(rf"(?<![\w/\"$-]){variable}\??\.(\w+)", code.replace("#", " "))
    return {key for braces in unpacked for key in keys_of(braces)} | {*read}


def mismatches(code):
    found = {f"{name} is not declared" for name in re.findall(r'\b(?:on|order\w*)\("([A-Z]\w+)"', code)} - {
        f"{name} is not declared" for name in DECLARED
    }
    for name, declared in DECLARED.items():
        if name in SENT:
            uses = [
                *map(keys_of, re.findall(rf'(?:order\w*\("{name}", \{{|type: "{name}",)([^}}]*)\}}', code))
            ]
        else:
            uses = [fields_read(name, code)]
        found |= {f"{name}.{each}" for used in uses for each in used ^ declared} if uses else {name}
    return found


def test_the_browser_uses_every_message_and_field_and_no_other():
    assert mismatches(BROWSER) == set()


def test_python_uses_every_message():
    assert [name for name in DECLARED if not re.search(rf"\b{name}[(,)]", PYTHON)] == []


@pytest.mark.parametrize(
    ("old", "new", "found"),
    [
        ("header.obeyed", "header.obeys", {"Header.obeyed", "Header.obeys"}),
        ('on("Notice", (', 'on("Note", (', {"Note is not declared", "Notice.text", "Notice.remedies"}),
        ('order("Unpin", { index:', 'order("Unpin", { slot:', {"Unpin.index", "Unpin.slot"}),
        ('order("CloseIn", {})', "", {"CloseIn"}),
    ],
)
def test_a_mismatch_is_noticed(old, new, found):
    assert mismatches(BROWSER.replace(old, new)) == found
