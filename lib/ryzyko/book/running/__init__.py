"""Running the chapters in kernels, and keeping their outputs."""
