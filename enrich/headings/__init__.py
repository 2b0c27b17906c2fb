"""From a field, its 880 and its record to a query with context."""
