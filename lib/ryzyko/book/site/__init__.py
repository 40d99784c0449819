"""The pages: the chapters as Sphinx reads them, and the pages made from results."""
