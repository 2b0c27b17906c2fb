"""Records and their links as RDF."""
