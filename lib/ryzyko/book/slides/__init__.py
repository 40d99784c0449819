"""The lecture slides, made from the marks in the chapters."""
