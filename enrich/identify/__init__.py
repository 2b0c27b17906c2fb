"""One heading through decisions, every source and their identifiers, to a Match."""
