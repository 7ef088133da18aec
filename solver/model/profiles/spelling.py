"""Cuts a formula into tokens, alike for NumPy, Fortran, C, MATLAB, Julia, Mathematica and LaTeX."""

import re
import unicodedata
from typing import NamedTuple


class Token(NamedTuple):
    """One number, name or symbol of a formula, and where in the text it starts."""

    kind: str  # "number", "name", "symbol" or "end"
    text: str
    start: int


_TOKEN = re.compile(
    r"""
    (?P<ignored> \s+ | \$ | \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle)(?![a-zA-Z]) | \\[,;:!\ ()\[\]]
        | (?:np|numpy|jnp|torch|math|Math|sp|sympy|scipy|special)\. | std::
        | @\. | (?<=\w)\.(?=\() | /\*.*?\*/ | \(\*.*?\*\) | (?:\#|%|//|(?<!\S)!(?!=)).* )
    | (?P<number> (?:[0-9]+\.?[0-9]*|\.[0-9]+) (?:(?:[eEdD]|\*\^)[-+]?[0-9]+)? ) (?P<suffix> _\w+|[fL]\b)?
    | \\(?:mathrm|operatorname|text|mathit)\{(?P<wrapped>\w+)\}
    | (?P<spelled> \\(?:cdot|times|leq?|geq?|lt|gt)(?![a-zA-Z]) | \.(?i:lt|le|gt|ge|and|or)\.
        | (?:and|or|else)\b )
    | \\?(?P<name> [πΠ] | (?:[A-Za-z_][A-Za-z0-9_]*|[α-ωΑ-Ωϕ][0-9_]*) (?:(?<=_)\{\w+\})? [₀-₉]* )
    | (?P<raised> ⁻?[⁰¹²³⁴-⁹]+ )
    | (?P<symbol> \*\* | \.[-+*/^&] | \.[<>]=? | [<>]= | && | \|\| | \S )
    """,
    re.X | re.A,
)
_SYMBOLS = {
    "^": ("**", ".^"),
    "+": (".+",),
    "-": ("−", "–", ".-"),
    "*": ("·", "×", "⋅", ".*", r"\cdot", r"\times"),
    "/": ("÷", "./"),
    "<": (".<", ".lt.", r"\lt"),
    ">": (".>", ".gt.", r"\gt"),
    "<=": ("≤", ".<=", ".le.", r"\le", r"\leq"),
    ">=": ("≥", ".>=", ".ge.", r"\ge", r"\geq"),
    "and": ("&", ".&", "&&", ".and."),
    "or": ("||", ".or."),
}
_USUAL = {other: usual for usual, others in _SYMBOLS.items() for other in others}
# What people put before a formula: "φ(r) =", "lambda r:", "@(r)".
_HEADING = re.compile(
    r"[\s$]*(?:(?:\\tilde\s*)?[{\\]*(?P<name>u|ũ|U|V|phi|Phi|varphi|φ|ϕ|psi|f|y|u_?tilde)[}_{0₀b]*"
    r"\s*(?:[(\[][\w, ]*[)\]])?\s*:?=\s*(?!.*\b(?P=name)\b))?(?:lambda\s+\w+\s*:|@\(\w\)|\w\s*->)?"
)


def _plain_name(text: str) -> str:
    """Spell a name in plain letters, so that r_0, r_{0} and r₀ are all r0, and σ is sigma."""
    text = unicodedata.normalize("NFKC", text)
    if not text[0].isascii():
        text = unicodedata.name(text[0]).split()[-1].lower().replace("lamda", "lambda") + text[1:]
    return re.sub(r"[{}]|(?<=[^_])_(?=[{0-9])", "", text)


def tokens_of(text: str, variable: str) -> list[Token]:
    """Cut a formula into tokens. A heading such as "phi(r) =" is left out."""
    heading, tokens = _HEADING.match(text), []
    for match in _TOKEN.finditer(text, heading.end() if heading else 0):
        kind, start = "number" if match["number"] else match.lastgroup or "", match.start()
        found = match[kind]
        if kind == "number":
            tokens.append(Token(kind, re.sub(r"[dD]|\*\^", "e", found), start))
            if match["suffix"] == variable:  # 2.5f is a number to C, but a product in a formula in f
                tokens.append(Token("name", variable, match.start("suffix")))
        elif kind in ("name", "wrapped"):
            tokens.append(Token("name", _plain_name(found), start))
        elif kind == "raised":
            power = unicodedata.normalize("NFKC", found).replace("−", "-")
            tokens += [Token("symbol", "^", start), Token("number", power, start)]
        elif kind != "ignored" and not found.isspace():
            tokens.append(Token("symbol", _USUAL.get(found.lower(), found), start))
    return [*tokens, Token("end", "", len(text))]
