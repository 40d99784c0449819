"""The notebooks that students get."""
