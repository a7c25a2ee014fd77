from tests.margin.calls.till import till

__all__ = ["till"]
