from tests.imitation.fixtures import server

__all__ = ["server"]
