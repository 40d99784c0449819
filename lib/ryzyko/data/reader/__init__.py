"""Read a user's own files: dated series and undated tables.

1. `formats` makes every kind of file into a `sheet.Sheet` of text.
2. `layouts` finds the header and the rows of data in it, and parts the series.
3. `cells` reads the dates, times and numbers.

For dated series, `instruments` runs the last two steps, and `repeats` leaves one row a
date. `jumps` and `bars` then look for prices that cannot be right.
"""

from ryzyko.data.reader.prices import read_prices
from ryzyko.data.reader.tables import read_table

__all__ = ["read_prices", "read_table"]
