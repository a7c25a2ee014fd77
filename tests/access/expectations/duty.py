"""A shortfall tells how a firm has bid, so it is sealed with the bids."""

from tests.access.audience import INVITED, UNSEALED
from tests.access.expectation import API, get

ROUTES = [get(API + "rounds/<code>/duty/", INVITED | UNSEALED)]
