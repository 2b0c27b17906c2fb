"""`marc-enrich serve`: the export's statements as a web site. `store.py` builds it, and `application.py` serves it."""
