"""A run. Start at run.py, then linker.py."""
