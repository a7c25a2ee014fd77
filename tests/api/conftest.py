import pytest

from tests.api.caller import Caller


@pytest.fixture
def api(cast):
    """`api.bidder`, `api.staff` and so on: each of the cast, calling with a token."""

    class Callers:
        def __getattr__(self, name):
            setattr(self, name, Caller(getattr(cast, name)))
            return getattr(self, name)

    return Callers()
