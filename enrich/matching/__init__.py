"""One heading against one source's candidates. These are pure functions: nothing here asks a source."""
