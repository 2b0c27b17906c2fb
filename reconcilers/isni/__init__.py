"""ISNI: its records, and its search by name and by number."""
