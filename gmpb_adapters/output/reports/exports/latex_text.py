"""Labels as LaTeX that prints them as they were typed."""

import re
import unicodedata

GREEK = (
    "alpha beta gamma delta varepsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma tau "
    "upsilon varphi chi psi omega"
)
# The capitals that look like Latin ones have no command.
GREEK_CAPITALS = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P - Sigma T Upsilon Phi X Psi Omega"
SIGNS = {
    "MICRO SIGN": r"\mu",
    "OHM SIGN": r"\Omega",
    "INCREMENT": r"\Delta",
    "GREEK LUNATE EPSILON SYMBOL": r"\epsilon",
    "GREEK THETA SYMBOL": r"\vartheta",
    "GREEK PHI SYMBOL": r"\phi",
    "SCRIPT SMALL L": r"\ell",
    "MINUS SIGN": "-",
    "PLUS-MINUS SIGN": r"\pm",
    "MULTIPLICATION SIGN": r"\times",
    "MIDDLE DOT": r"\cdot",
    "LESS-THAN OR EQUAL TO": r"\leq",
    "GREATER-THAN OR EQUAL TO": r"\geq",
    "NOT EQUAL TO": r"\neq",
    "ALMOST EQUAL TO": r"\approx",
    "INFINITY": r"\infty",
    "RIGHTWARDS ARROW": r"\rightarrow",
    "PRIME": "'",
}
MATHEMATICS = (
    {chr(code): f"\\{name}" if name[1:] else name for code, name in enumerate(GREEK.split(), 0x3B1)}
    | {
        chr(code): f"\\{name}" if name[1:] else rf"\mathrm{{{name}}}"
        for code, name in enumerate(GREEK_CAPITALS.split(), 0x391)
        if name != "-"
    }
    | {unicodedata.lookup(name): formula for name, formula in SIGNS.items()}
    | {char: f"{{}}^{digit}" for digit, char in enumerate("⁰¹²³⁴⁵⁶⁷⁸⁹")}
    | {char: f"{{}}_{digit}" for digit, char in enumerate("₀₁₂₃₄₅₆₇₈₉")}
)
ESCAPES = str.maketrans(
    {char: f"\\{char}" for char in "#$%&_{}"}
    # After the end of a row, a bare bracket or star would be read as an argument of \\.
    | {char: f"{{{char}}}" for char in "[]*"}
    | {char: rf"\ensuremath{{{formula}}}" for char, formula in MATHEMATICS.items()}
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        "'": r"\textquotesingle{}",
        '"': r"\texttt{\char34}",
    }
)
# What pdflatex prints with its default fonts, beyond ASCII: these letters, and Latin ones with these accents.
PRINTABLE = "ßæÆœŒøØłŁ°\u2013\u2014\u2018\u2019\u201c\u201d"
ACCENTS = "\u0300\u0301\u0302\u0303\u0304\u0306\u0307\u0308\u030a\u030b\u030c\u0327"


def escape(text: str) -> str:
    """Return LaTeX that prints the text as it is."""
    escaped = unicodedata.normalize("NFC", text).translate(ESCAPES)
    escaped = re.sub(r"(?<=[a-z])\\textquotesingle\{\}(?=s )", "'", escaped)  # An apostrophe is no quote.
    return re.sub(r"([-,])(?=\1)", r"\1{}", escaped)  # -- and ,, are ligatures.


def beyond_pdflatex(source: str) -> list[str]:
    """Return the characters of a LaTeX source that would stop pdflatex."""

    def is_printable(char: str) -> bool:
        letter, *accents = list(unicodedata.normalize("NFD", char))
        return char in PRINTABLE or (ord(char) < 0x180 and letter.isascii() and set(accents) <= set(ACCENTS))

    return [char for char in dict.fromkeys(source) if not is_printable(char)]
