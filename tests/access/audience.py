"""Who, and when. An audience is a set of (reader, phase), and `|` joins two."""

OPEN, HELD, CANCELLED, TALLIED = "open", "held", "cancelled", "tallied"
ENDED = "ended"  # cancelled, and then its default ended
PHASES = (OPEN, HELD, CANCELLED, TALLIED, ENDED)
READERS = (
    "bidder",
    "observer",
    "rival",
    "defaulter",
    "staff",
    "auditor",
    "administrator",
    "stranger",
)


class Audience(frozenset):
    def __or__(self, other):
        return Audience(super().__or__(other))

    def when(self, *phases):
        return Audience(each for each in self if each[1] in phases)

    @property
    def readers(self):
        return {reader for reader, _phase in self}


BIDDER, OBSERVER, RIVAL, DEFAULTER, STAFF, AUDITOR, ADMINISTRATOR, STRANGER = (
    Audience((reader, phase) for phase in PHASES) for reader in READERS
)
NOBODY = Audience()
OWN_FIRM = BIDDER | OBSERVER
BIDDERS = BIDDER | RIVAL
INVITED = OWN_FIRM | RIVAL
HOUSE = STAFF | AUDITOR
OFFICERS = HOUSE | ADMINISTRATOR
SIGNED_IN = INVITED | DEFAULTER | OFFICERS
ANYONE = SIGNED_IN | STRANGER
# A tally opens the bids to the house. A cancelled round opens to auditors once the default ends.
UNSEALED = HOUSE.when(TALLIED) | AUDITOR.when(ENDED)
