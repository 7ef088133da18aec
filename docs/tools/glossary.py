"""Links the first use of each of the glossary's terms, on every page of the manual.

A page that puts a term in bold defines it itself, and gets no link for it.
"""

import re
from pathlib import Path

GLOSSARY = Path(__file__).parents[1] / "glossary.md"
TERMS = re.findall(r"^## (.+)", GLOSSARY.read_text("utf-8"), re.MULTILINE)
# These words are also verbs, or have an everyday meaning. They are terms only where they follow an article.
_NEED_ARTICLE = ("Echo", "News", "Signal", "Store", "Study", "Tail", "Twist")
_NOT_PROSE = re.compile(
    r"^```.*?^```|<!-- table.*?end of table -->|^#[^\n]*|`+[^`]*`+|\$\$?[^$]*\$\$?|\*\*.*?\*\*"
    r"|!?\[[^\]]*\]\([^)]*\)|\"[^\"\n]*\"|^\|[^\n]*\n\|[ -]+\|",
    re.MULTILINE | re.DOTALL,
)


def _linked(text: str, term: str) -> str:
    address = f"glossary.md#{term.lower().replace(' ', '-')}"
    words = term.replace(" ", r"\s") + "(?:e?s)?"
    if address in text or re.search(rf"\*\*{words}\*\*", text, re.IGNORECASE):
        return text
    article = r"(?:the|a|an|each|its)\s" if term in _NEED_ARTICLE else ""
    prose = _NOT_PROSE.sub(lambda found: "\0" * len(found[0]), text)
    if not (use := re.search(rf"(?<![\w-]){article}({words})(?![\w-])", prose, re.IGNORECASE)):
        return text
    return f"{text[: use.start(1)]}[{use[1]}]({address}){text[use.end(1) :]}"


def with_terms_linked(text: str) -> str:
    """Return a page's text, in which each term links to the glossary where it is first used."""
    for term in sorted(TERMS, key=len, reverse=True):
        text = _linked(text, term)
    return text
