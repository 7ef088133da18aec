"""How Sphinx builds the manual. The pages are plain Markdown, and what only Sphinx needs is added here."""

import re
from functools import cached_property
from types import FunctionType, ModuleType
from typing import Any

from docutils import nodes
from sphinx.application import Sphinx

import collapse_lab
from collapse_lab.app.lessons.markdown import as_mathml
from collapse_lab.solver.common import Documented

project = html_title = "Collapse Lab"
extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
source_suffix = {".md": "markdown"}
myst_enable_extensions = ["dollarmath"]
myst_heading_anchors = 3
default_role = "literal"  # so that `name` in a docstring is code, as it is in Markdown
highlight_language = "none"

autodoc_typehints = "description"
autodoc_typehints_description_target = "documented_params"
autodoc_class_signature = "mixed"
autodoc_inherit_docstrings = False
autodoc_member_order = "bysource"
add_module_names = False
python_use_unqualified_type_names = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_logo = html_favicon = "../app/static/icon.svg"
html_static_path = ["tools/manual.css"]
html_css_files = ["manual.css"]
html_copy_source = html_show_copyright = html_use_index = html_domain_indices = False
html_math_renderer = "mathml"  # which browsers typeset by themselves, with no script from another host


def _navigation(index: str) -> str:
    """Return a table of contents for each section of the front page, from the pages that it links to."""
    sections = re.findall(r"^## (.+)\n((?:(?!## ).*\n)*)", index, re.MULTILINE)
    pages = {title: "\n".join(re.findall(r"\]\(([\w-]+)\.md\)", text)) for title, text in sections}
    return "".join(f"\n```{{toctree}}\n:hidden:\n:caption: {title}\n{pages[title]}\n```\n" for title in pages)


def _python_reference() -> str:
    """Return the directives that show the docstring of every public name."""
    sections = {"Functions": "", "Classes": "", "The scheme in NumPy": ""}
    for name in sorted(collapse_lab.__all__):
        kind = getattr(collapse_lab, name)
        if isinstance(kind, ModuleType):
            sections["The scheme in NumPy"] += f".. automodule:: {kind.__name__}\n   :members:\n\n"
        elif isinstance(kind, type):
            members = ", ".join(each for each in dir(kind) if _is_shown(kind, each))
            options = f"   :members: {members}\n" if members else ""
            sections["Classes"] += f".. autoclass:: collapse_lab.{name}\n{options}\n"
        else:
            sections["Functions"] += f".. autofunction:: collapse_lab.{name}\n\n"
    return "".join(f"\n## {title}\n\n```{{eval-rst}}\n{text}```\n" for title, text in sections.items())


def _is_shown(kind: type, name: str) -> bool:
    """Return whether a member is listed. What a class inherits from Panel, `str` or `Warning` is not."""
    member = getattr(kind, name, None)
    is_own = issubclass(kind, Documented) or name in vars(kind)
    return (
        is_own and not name.startswith("_") and isinstance(member, FunctionType | property | cached_property)
    )


def _complete_page(app: Sphinx, page: str, source: list[str]) -> None:
    if page == "index":
        source[0] += _navigation(source[0])
    elif page == "python":
        source[0] += _python_reference()


def _write_maths(writer: Any, node: nodes.Element) -> None:
    is_block = isinstance(node, nodes.math_block)
    formula = as_mathml(node.astext(), {"display_mode": is_block})
    writer.body.append(f'<div class="math-wrapper">{formula}</div>' if is_block else formula)
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    """Register the additions above. Sphinx calls this."""
    app.connect("source-read", _complete_page)
    app.add_html_math_renderer("mathml", (_write_maths, None), (_write_maths, None))
