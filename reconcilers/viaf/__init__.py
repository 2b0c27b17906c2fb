"""VIAF: its clusters, and its search by name and by identifier."""
