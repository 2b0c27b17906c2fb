"""The one polite, cached, retrying client behind every live service."""
