"""From the bytes of each kind of file to a `Sheet` of text."""
