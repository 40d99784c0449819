"""Read a user's own files: dated series and undated tables.

Every kind of file first becomes a `sheet.Sheet` of text (see `sources`), in which the
rest is found in the same way for all. For dated series, `instruments` runs the steps:

1. `across`, or `date_parts` and `dated_layout`, find the header and the rows of data.
2. `side_by_side` and `stacked` part the series.
3. `dates`, `times` and `quotes` read the cells, and `repeats` leaves one row a date.
"""

from ryzyko.data.reader.prices import read_prices
from ryzyko.data.reader.tables import read_table

__all__ = ["read_prices", "read_table"]
