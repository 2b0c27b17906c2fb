from tests.imitation.fixtures import server, services

__all__ = ["server", "services"]
