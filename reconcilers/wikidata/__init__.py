"""Wikidata: its items, and its search by name and by identifier."""
