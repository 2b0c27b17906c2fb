"""Who is this? Sources of authority data, and what they share. Nothing here knows bibliographic records."""
