"""How names are read: folding, dates and dynasties, Han variants, romanisation, and the keys that find them."""
