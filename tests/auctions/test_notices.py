import re
from datetime import timedelta

from auctions.models import Round
from auctions.services import intervening, reminding
from journal import clock
from participants.models import Notice, Person
from tests.auctions.story import FAIR_YEN, fresh

OWN_FIRM = ["bidder", "colleague", "observer"]
RIVALS = ["rival", "third-bidder"]
STAFF = ["approver", "other-staff", "staff"]


def told(event):
    emails = Notice.objects.filter(event__contains=event).values_list("person__email", flat=True)
    return sorted(email.partition("@")[0] for email in emails)


def test_each_step_is_told_to_those_it_concerns_and_never_with_an_amount(story, cast):
    round = story.first_stage()
    assert (told("/waiting"), told("/approved")) == (["approver", "other-staff"], ["staff"])
    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.hold(round)
    intervening.release(by=cast.staff, round=round, reason="Nobody was shut out.")
    story.confirm(round)

    assert told("/invitation") == told("/decided") == OWN_FIRM + RIVALS
    for event in ("/held", "/intervention", "/tallied"):
        assert told(event) == sorted(OWN_FIRM + RIVALS + STAFF)
    texts = [text for each in Notice.objects.all() for text in each.words["en"].values()]
    assert any("Nobody was shut out." in text for text in texts)
    assert [text for text in texts if re.search(r"\d{5}|\d,\d{3}|¥|0012|0098|DRILL", text)] == []


def test_opening_and_reminder_come_once_and_only_when_due(story, cast):
    Person.objects.filter(id=cast.colleague.id).update(is_active=False)
    round = story.first_stage(opens_at=clock.now() + timedelta(minutes=30))
    reminding.remind()
    assert told("/opening") == []

    story.move_close(round, 20 * 60)
    Round.objects.update(opens_at=clock.now())
    reminding.remind()
    assert told("/no-bid") == []

    story.submit(cast.bidder, round, {"ALL": FAIR_YEN})
    story.move_close(fresh(round), 15 * 60)
    reminding.remind()
    reminding.remind()
    assert told("/opening") == ["bidder", "observer", *RIVALS]
    assert told("/no-bid") == RIVALS


def test_firm_that_has_defaulted_is_told_no_more(story, cast):
    round = story.first_stage()
    story.declare(cast.firm)

    story.finish(round)

    assert told("/tallied") == sorted(RIVALS + STAFF)


def test_every_notice_of_a_drill_is_marked_in_both_languages(story):
    story.cancel(story.first_stage(is_drill=True))

    marks = {
        (language, words["subject"].split()[0])
        for notice in Notice.objects.all()
        for language, words in notice.words.items()
    }
    assert marks == {("en", "[DRILL]"), ("ja", "[訓練]")}
