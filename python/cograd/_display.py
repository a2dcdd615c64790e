"""Tables as plain text and as HTML."""

import html

Rows = list[list[str]]

MOST_ROWS = 20


def as_text(rows: Rows) -> str:
    """The first column is set to the left, and the others to the right."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    lines = ["  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]) for row in rows]
    return "\n".join(f"  {line}".rstrip() for line in lines)


def as_html(rows: Rows) -> str:
    """The first row is the heading."""
    lines = ["".join(f"<{tag}>{html.escape(cell)}</{tag}>" for cell in row)
             for tag, row in zip(["th"] + ["td"] * len(rows), rows)]
    return "<table>\n" + "".join(f"<tr>{line}</tr>\n" for line in lines) + "</table>"


def paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def omitted(count: int, width: int) -> Rows:
    """The row that ends a table of which only MOST_ROWS are shown."""
    return [[f"... {count - MOST_ROWS:,} more", *[""] * (width - 1)]] if count > MOST_ROWS else []
