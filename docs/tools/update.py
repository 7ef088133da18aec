"""Brings the generated parts of the manual's Markdown up to date: its tables, and its links to the glossary.

With --check it changes nothing, and fails if a page is out of date.
"""

import sys

from glossary import GLOSSARY, with_terms_linked
from tables import with_current_tables

if __name__ == "__main__":
    for page in sorted(GLOSSARY.parent.glob("*.md")):
        text = page.read_text("utf-8")
        current = text if page == GLOSSARY else with_terms_linked(with_current_tables(text))
        if current != text and "--check" in sys.argv:
            sys.exit(f"{page.name} is out of date: run `make docs`")
        if current != text:
            page.write_text(current, encoding="utf-8", newline="\n")
