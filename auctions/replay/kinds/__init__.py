"""Every kind of entry that a replay knows, by the stream that it belongs in."""

from auctions.replay.kinds import (
    announcements,
    deadlines,
    defaults,
    endings,
    firms,
    hedges,
    leftovers,
    proposals,
    tallies,
)

OF_THE_DEFAULT = {
    **defaults.KINDS,
    **endings.KINDS,
    **proposals.KINDS,
    **announcements.KINDS,
    **deadlines.KINDS,
    **tallies.KINDS,
    **leftovers.KINDS,
    **hedges.KINDS,
}
OF_A_FIRM = firms.KINDS
