"""Evidence, verdicts, and crossing from one identifier to the others."""
