"""The steps that take two people."""

from auctions.replay.bundle import Entry
from auctions.replay.ledger import Ledger
from auctions.replay.shapes import CODE, OBJECT, TEXT, WHOLE, Data, Shape, Wrong, fields, or_null
from auctions.replay.walking import Kind, same

_FACTS = {
    "proposal": WHOLE,
    "step": CODE,
    "round": or_null(CODE),
    "proposed_by": TEXT,
    "advice": TEXT,
}


def carry_out(
    ledger: Ledger, entry: Entry, step: str, plan: Shape, round: str | None = None
) -> Data:
    """Use up the approval that must come straight before this entry. Returns what was approved."""
    approved, ledger.approved = ledger.approved, None
    if not approved or (approved["step"], approved["round"]) != (step, round):
        raise Wrong("No second person approved this.")
    same("Who carried out the approval", entry.actor, approved["approved_by"])
    return dict(plan(approved["plan"]))


def _made(ledger: Ledger, entry: Entry, data: Data) -> None:
    if data["proposal"] in ledger.proposals:
        raise Wrong(f"Proposal {data['proposal']} is made twice.")
    same("The proposer", data["proposed_by"], entry.actor)
    ledger.proposals[data["proposal"]] = data


def _decide(ledger: Ledger, data: Data) -> Data:
    if not (made := ledger.proposals.get(data["proposal"])):
        raise Wrong(f"Proposal {data['proposal']} was not waiting for a decision.")
    for name in ("step", "round", "advice"):
        same(f"The proposal's {name}", data[name], made[name])
    ledger.proposals[data["proposal"]] = None
    return made


def _approved(ledger: Ledger, entry: Entry, data: Data) -> None:
    made = _decide(ledger, data)
    if ledger.approved:
        raise Wrong(f"Proposal {ledger.approved['proposal']} was approved, but not carried out.")
    # The two differ if the proposer's address was changed in between.
    if entry.actor in (made["proposed_by"], data["proposed_by"]):
        raise Wrong(f"{entry.actor} approved their own proposal. A second person must.")
    ledger.approved = made | {"approved_by": entry.actor}


def _dropped(ledger: Ledger, entry: Entry, data: Data) -> None:
    _decide(ledger, data)


KINDS = {
    "proposal.made": Kind(fields(**_FACTS, plan=OBJECT), _made),
    "proposal.approved": Kind(fields(**_FACTS, remark=TEXT), _approved),
    "proposal.rejected": Kind(fields(**_FACTS, remark=TEXT), _dropped),
    "proposal.withdrawn": Kind(fields(**_FACTS, remark=TEXT), _dropped),
}
