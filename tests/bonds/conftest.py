import pytest

from bonds.services import issues
from sheets.faults import Refused


@pytest.fixture
def listed(db):
    """One issue of each way of pricing. The ISIN is made up."""
    issues.load(
        b"issue,coupon,maturity,isin\n"
        b"10Y-382,2.4,2036-03-20,JP1103821S45\n"
        b"IL-30,0.005,2035-03-10,\n"
        b"FRN-99,,2030-05-20,\n"
        b"TB-1400,,2026-12-21,\n"
    )


@pytest.fixture
def faults_of():
    def load(service, text):
        with pytest.raises(Refused) as refusal:
            service.load(text.encode())
        return [(fault.row, fault.column, fault.code) for fault in refusal.value.faults]

    return load
