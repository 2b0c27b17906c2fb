from tests.library import libraries, library, ran

__all__ = ["libraries", "library", "ran"]
