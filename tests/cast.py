"""The people and firms that the tests share. All of them are made up."""

from types import SimpleNamespace

import pytest
from django.contrib.auth.hashers import make_password
from django_otp.oath import totp

from participants import codes
from participants.models import Account, Firm, Group, Person, Role

PASSWORD = "a long password for tests"


def make_firm(code, name=None, **fields):
    firm = Firm.objects.create(code=code, name=name or f"Firm {code}", **fields)
    Account.objects.create(firm=firm, code=f"{code}-1")
    return firm


def make_person(name, role, firm=None):
    return Person.objects.create(
        email=f"{name}@example.test",
        name=name.replace("-", " ").capitalize(),
        role=role,
        firm=firm,
        language="en",
        password=make_password(PASSWORD),
        second_factor_salt=codes.new_salt(),
    )


def code_of(person):
    """What their authenticator shows. Spent codes are forgotten, to save waiting for the next."""
    Person.objects.filter(id=person.id).update(last_code_step=0)
    return f"{totp(codes.shared_key(person, person.second_factor_salt)):06}"


@pytest.fixture
def cast(db):
    """Three surviving firms, one that fails, its affiliate, and the house."""
    group = Group.objects.create(code="FAILING")
    firm, rival_firm, third_firm = (make_firm(code) for code in ("0012", "0034", "0056"))
    failing_firm, affiliate_firm = (make_firm(code, group=group) for code in ("0098", "0099"))
    return SimpleNamespace(
        firm=firm,
        rival_firm=rival_firm,
        third_firm=third_firm,
        failing_firm=failing_firm,
        affiliate_firm=affiliate_firm,
        bidder=make_person("bidder", Role.BIDDER, firm),
        colleague=make_person("colleague", Role.BIDDER, firm),
        observer=make_person("observer", Role.OBSERVER, firm),
        rival=make_person("rival", Role.BIDDER, rival_firm),
        third=make_person("third-bidder", Role.BIDDER, third_firm),
        defaulter=make_person("defaulter", Role.BIDDER, failing_firm),
        affiliate=make_person("affiliate", Role.BIDDER, affiliate_firm),
        staff=make_person("staff", Role.STAFF),
        approver=make_person("approver", Role.STAFF),
        other_staff=make_person("other-staff", Role.STAFF),
        auditor=make_person("auditor", Role.AUDITOR),
        administrator=make_person("administrator", Role.ADMINISTRATOR),
    )
