from participants.models import Person
from participants.services.notices import notify
from tests.participants.calling import browser, program


def tell(person, count=1, text="Notice"):
    for number in range(count):
        words = f"{text} {number}", "Body"
        people = Person.objects.filter(id=person.id)
        notify(people, event=str(number), link="/rounds/", wording=lambda words=words: words)


def test_page_shows_the_newest_first_and_marks_only_those_read(cast):
    tell(cast.bidder, 30)
    client = browser(cast.bidder)
    first = client.get("/notices/")
    assert first.context["page"][0].subject == "Notice 29"
    assert first.text.count(">New<") == 25
    assert cast.bidder.notices.filter(read_at=None).count() == 5
    assert client.get("/notices/").text.count(">New<") == 0
    client.post("/notices/read/")
    assert client.get("/notices/?page=2").text.count(">New<") == 0


def test_page_shows_users_text_as_text_and_only_to_its_reader(cast):
    tell(cast.bidder, text="<b>Bold</b>")
    assert "&lt;b&gt;Bold" in browser(cast.bidder).get("/notices/").text
    assert "You have no notices" in browser(cast.rival).get("/notices/").text


def test_api_marks_only_the_callers_own_notices(cast):
    tell(cast.bidder, 3)
    tell(cast.rival)
    api, ids = program(cast.bidder), [cast.bidder.notices.first().id, cast.rival.notices.get().id]
    assert api.post("/api/v1/notices/read/", {"ids": ids}).json() == {"unread": 2}
    unread = api.get("/api/v1/notices/?unread=true").json()["results"]
    assert [each["subject"] for each in unread] == ["Notice 1", "Notice 0"]
    assert api.post("/api/v1/notices/read/").json() == {"unread": 0}
    assert cast.rival.notices.get().read_at is None
