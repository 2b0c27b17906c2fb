"""The library's own hubs: clustering records into works, and minting their URIs."""
