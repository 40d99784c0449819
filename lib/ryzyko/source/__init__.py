"""Reading the chapters' files, without running them."""
