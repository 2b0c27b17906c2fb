"""The work that a record manifests."""
