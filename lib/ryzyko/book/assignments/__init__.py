"""Marked assignments, written as a course for nbgrader."""
