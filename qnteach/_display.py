"""Results that display themselves, as HTML in a notebook and as stable plain text elsewhere.

Displayed floats are rounded, so that saved outputs agree between machines. Names are escaped
and hidden from MathJax, so that a user's text stays text.
"""

import html
import math
import numbers
import sys
import unicodedata
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from ._hints import Hinting
from ._numbers import Number, is_symbolic

if TYPE_CHECKING:
    import pandas

_LONGEST_FRACTION = 10**12
_MOST_ROWS = 60
_STAND_INS = {
    **dict.fromkeys("−–—", "-"),
    **dict.fromkeys("‘’′", "'"),
    **dict.fromkeys("“”", '"'),
    **{"∞": "inf", "≈": "~", "≤": "<=", "≥": ">=", "≠": "!=", "±": "+-", "×": "x", "√": "sqrt"},
    **{"…": "...", "→": "->", "²": "^2", "✓": "+", "✗": "x", "Σ": "sum"},
    **{"α": "alpha", "β": "beta", "γ": "gamma", "ε": "epsilon", "λ": "lambda", "μ": "mu"},
    **{"π": "pi", "ρ": "rho", "σ": "sigma", "τ": "tau", "Δ": "Delta"},
}


def _rounded(formula: Number, digits: int) -> Number:
    """A sympy expression with its decimals cut short."""
    import sympy

    decimals = formula.atoms(sympy.Float)
    return formula.xreplace({x: sympy.Float(x, digits) for x in decimals})


def show(value: object, digits: int = 4) -> str:
    """A value as short plain text: floats to significant digits, small fractions exactly."""
    if value is None:
        return "–"
    if is_symbolic(value):
        import sympy

        return sympy.sstr(_rounded(value, digits), full_prec=False)
    if not isinstance(value, numbers.Real) or isinstance(value, bool):
        return str(value)
    if isinstance(value, numbers.Integral):
        return f"{int(value):,}" if abs(int(value)) >= 10_000 else str(value)
    if isinstance(value, Fraction):
        if max(abs(value.numerator), value.denominator) < _LONGEST_FRACTION:
            return str(value)
        return "≈ " + show(float(value), digits)
    # Two roundings, so that 0.12345 and its neighbour in the last bit display alike.
    rounded = float(f"{float(value):.11g}") + 0.0
    if math.isinf(rounded):
        return "∞" if rounded > 0 else "-∞"
    return f"{rounded:,.0f}" if 10**digits - 0.5 <= abs(rounded) < 1e9 else f"{rounded:.{digits}g}"


def printable(text: str) -> str:
    """The text, with a stand-in for each character that the console's encoding lacks."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    lacking = {c for c in set(text) if not c.encode(encoding, "ignore")}
    return text.translate({ord(c): _STAND_INS.get(c, ascii(c)[1:-1]) for c in lacking})


class Printable:
    """Base for a result whose plain text can be printed to any console, such as Windows'."""

    def __str__(self) -> str:
        return printable(repr(self))


def html_text(text: object) -> str:
    """HTML that shows this text as it is: no markup, no mathematics."""
    return f'<span class="tex2jax_ignore mathjax_ignore">{html.escape(str(text))}</span>'


def markdown_code(text: object) -> str:
    """Markdown that shows this text as it is, in a code font."""
    escaped = "".join(c if c.isalnum() or c == " " else f"&#{ord(c)};" for c in str(text))
    return f"<code>{escaped}</code>"


def latex_text(text: object) -> str:
    """LaTeX for MathJax that shows this text as it is, inside mathematics."""
    parts, plain = [], ""
    for character in str(text):
        if character.isalnum() or character in " -.,:()/+":
            plain += character
        else:
            parts += [rf"\text{{{plain}}}"] * bool(plain) + [rf"\unicode{{x{ord(character):X}}}"]
            plain = ""
    return "".join(parts + [rf"\text{{{plain}}}"] * bool(plain))


def _width(text: str) -> int:
    return sum(2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def _is_words(cell: object) -> bool:
    """Text that is not a quantity, such as "2.5 s" or "0.4 to 0.6 jobs/s"."""
    if not isinstance(cell, str):
        return False
    return len(cell.split()) > 5 or not cell.lstrip("+-−")[:1].isdigit()


def _for_pandas(cell: object) -> object:
    if cell is None:
        return math.nan
    return float(cell) if isinstance(cell, Fraction) else cell


@dataclass(frozen=True, repr=False, init=False)
class Table(Hinting, Printable):
    """A labelled table that displays itself, with floats rounded to `digits` significant digits.

    >>> Table(["device", "utilization"], [["CPU", 0.71502], ["disk", 0.62922]])
    device  utilization
    CPU           0.715
    disk         0.6292
    """

    columns: tuple[object, ...]
    rows: tuple[tuple[object, ...], ...]
    title: str
    digits: int

    def __init__(
        self,
        columns: Iterable[object],
        rows: Iterable[Iterable[object]],
        title: str = "",
        digits: int = 4,
    ) -> None:
        vars(self).update(
            columns=tuple(columns), rows=tuple(map(tuple, rows)), title=title, digits=digits
        )
        for index, row in enumerate(self.rows, start=1):
            if len(row) != len(self.columns):
                raise ValueError(
                    f"row {index} has {len(row)} values, but there are {len(self.columns)} columns"
                )

    def to_frame(self) -> "pandas.DataFrame":
        """Every row, unrounded, as a pandas DataFrame whose index is the first of several columns.

        Fractions become floats, so that they can be plotted and saved. Formulas stay formulas.
        """
        import pandas

        rows = [[_for_pandas(cell) for cell in row] for row in self.rows]
        frame = pandas.DataFrame(rows, columns=list(self.columns))
        if len(self.columns) < 2:
            return frame
        return frame.iloc[:, 1:].set_index(frame.iloc[:, 0])

    def _visible(self) -> Sequence[Sequence[object]]:
        if len(self.rows) <= _MOST_ROWS:
            return self.rows
        return [*self.rows[: _MOST_ROWS - 10], ["…"] * len(self.columns), *self.rows[-10:]]

    def _wordy(self) -> list[bool]:
        """Which columns hold words, and so are set to the left."""
        return [
            all(map(_is_words, column))
            for column in zip(self.columns, *self._visible(), strict=True)
        ]

    def __repr__(self) -> str:
        rows = (self.columns, *self._visible())
        cells = [[printable(show(cell, self.digits)) for cell in row] for row in rows]
        widths = [max(map(_width, column)) for column in zip(*cells, strict=True)]
        lines, wordy = [self.title] * bool(self.title), self._wordy()
        for row in cells:
            gaps = [" " * (width - _width(cell)) for cell, width in zip(row, widths, strict=True)]
            padded = [c + g if w else g + c for c, g, w in zip(row, gaps, wordy, strict=True)]
            lines.append("  ".join(padded).rstrip())
        return "\n".join(lines)

    def _repr_html_(self) -> str:
        sides = ["left" if wordy else "right" for wordy in self._wordy()]

        def line(tag: str, row: Sequence[object]) -> str:
            cells = (
                f'<{tag} style="text-align:{side}">{self._cell(cell)}</{tag}>'
                for cell, side in zip(row, sides, strict=True)
            )
            return f"<tr>{''.join(cells)}</tr>"

        title = f"<p><b>{html_text(self.title)}</b></p>" if self.title else ""
        body = "\n".join(line("td", row) for row in self._visible())
        head = f"<thead>{line('th', self.columns)}</thead>"
        return f'{title}<table class="dataframe">{head}\n<tbody>{body}</tbody></table>'

    def _cell(self, value: object) -> str:
        if is_symbolic(value):
            import sympy

            return rf"\(\displaystyle {html.escape(sympy.latex(_rounded(value, self.digits)))}\)"
        text = show(value, self.digits)
        return html_text(text) if "$" in text or "\\" in text else html.escape(text)


class Displayed(Hinting, Printable):
    """Base for a result that displays itself as the tables that its `_tables` returns."""

    def _tables(self) -> Sequence[Table]:
        raise NotImplementedError

    def _data(self) -> Table:
        """The table for `to_frame`. Override it if the first is not the main one, or holds text."""
        return self._tables()[0]

    def to_frame(self) -> "pandas.DataFrame":
        """The main table as a pandas DataFrame of unrounded numbers."""
        return self._data().to_frame()

    def __repr__(self) -> str:
        return "\n\n".join(map(repr, self._tables()))

    def _repr_html_(self) -> str:
        return "\n".join(table._repr_html_() for table in self._tables())
