from tests.auctions.loss.conftest import funded

__all__ = ["funded"]
