"""Finding the header, the dates and the series in a sheet."""
