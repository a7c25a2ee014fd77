"""The command, as an auditor or a bidder runs it."""

import json
from copy import deepcopy

import pytest
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.core.management import call_command

from journal.rules import write_public_key
from tests.audit.forging import content, signed_again

OTHER_KEY = write_public_key(Ed25519PrivateKey.generate().public_key())


@pytest.fixture
def run(saga, tmp_path, capsys, django_db_blocker):
    """Returns the exit status, and what was printed. The database is out of reach."""

    def run(bundle, *receipts, key=saga.pem):
        arguments = []
        given = [("", bundle), ("--public-key=", key), *(("--receipt=", each) for each in receipts)]
        for number, (option, value) in enumerate(given):
            path = tmp_path / str(number)
            path.write_bytes(value if isinstance(value, bytes) else json.dumps(value).encode())
            arguments.append(f"{option}{path}")
        try:
            with django_db_blocker.block():
                call_command("verify", *arguments)
        except SystemExit as ending:
            printed = capsys.readouterr()
            assert printed.out == ""
            return ending.code, printed.err
        return 0, capsys.readouterr().out

    return run


def test_sound_bundle_gets_a_summary(saga, run):
    status, printed = run(saga.bundles["final"])

    assert status == 0
    assert printed.startswith("Verified: default D1 of firm 0098, ended.")
    assert printed.splitlines()[3:] == [
        "D1-R1, first stage: tallied. Submissions: 3. Awards: 1. Trades: 2.",
        "D1-R2, second stage: cancelled. Submissions: 1. Awards: 0. Trades: 0.",
        "D1-R3, second stage: tallied. Submissions: 4. Awards: 4. Trades: 4.",
        "Face traded: 19,000,000,000. Open: 0.",
        # The defaulter was to pay 14,901,000,000, and the winners pay 14,862,300,001.
        "Loss: 38,699,999 yen. To the estate: 0 yen.",
        "  uncovered: 38,699,999",
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_files_saved_again_on_windows_and_a_newer_key_beside_the_old_still_verify(
    saga, run, encoding
):
    def saved(text):
        return text.replace("\n", "\r\n").encode(encoding)

    bundle, receipt = (
        saved(json.dumps(each, indent=2, sort_keys=True))
        for each in (saga.document(), saga.receipts["tied"])
    )

    assert run(bundle, receipt, key=saved((OTHER_KEY + saga.pem).decode()))[0] == 0


@pytest.mark.parametrize(
    ("bundle", "words"),
    [
        (b"", "not valid JSON"),
        (b"\xff\xd8\xff\xe0", "not Unicode"),
        (b"[]", "names no format"),
        (b'{"format": "nyusatsu-audit/2\\u001b[2J"}', "Its format is nyusatsu-audit/2\ufffd"),
        (b'{"format": "nyusatsu-audit/1"}', "default is missing"),
        (b'{"format": "a", "format": "b"}', "“format” appears twice"),
        (b"[" * 100_000, "nested too deeply"),
        (b"[" * 50 + b"]" * 50, "nested too deeply"),
        (b"9" * 10_000, "is not allowed"),
        (b"[1.0]", "is not allowed"),
        (b"[NaN]", "is not allowed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_malformed_bundle_is_explained(run, bundle, words):
    status, printed = run(bundle)

    assert status == 1
    assert words in printed


@pytest.mark.parametrize(
    ("key", "words"),
    [(OTHER_KEY, "not in the public key file"), (b"\xff", "no Ed25519 public")],
    ids=["another", "none"],
)
def test_wrong_key_is_explained(saga, run, key, words):
    assert words in run(saga.bundles["final"], key=key)[1]


def test_changed_or_missing_bids_are_named(saga, run):
    changed, lacking, garbled = (saga.document() for _ in range(3))
    content(changed, "D1-R1/0034", 1)["lots"]["A"][0]["amount_yen"] = "-1"
    content(garbled, "D1-R1/0034", 1)["lots"]["\ud800"] = []
    del lacking["submissions"][0]

    assert "Submission 1 of D1-R1/0034 does not match the digest" in run(changed)[1]
    assert "not valid Unicode" in run(garbled)[1]
    assert "Submission 1 of D1-R1/0012 was received, but its bids are missing" in run(lacking)[1]


@pytest.mark.parametrize(
    ("name", "fates"),
    [
        (
            "confirmed",
            [
                "was in the count.",
                "A: stood at the close, and won face 6,000,000,000 (the firm pays ¥1,950,000,001)",
                "B: stood at the close, and the lot was passed on",
            ],
        ),
        ("outbid", ["A: stood at the close, and won nothing"]),
        ("voided", ["A: voided, as the firm defaulted before the award"]),
        ("cancelled", ["the round was cancelled and nothing was counted"]),
        ("superseded", ["TB-1: replaced by submission 2", "TB-3: withdrawn by submission 2"]),
        ("standing", ["won face 4,000,000,000 at -99.520", "TB-3: a withdrawal"]),
        ("telephoned", ["won face 1,000,000,000 at -97.950 (the firm pays ¥979,500,000)"]),
    ],
)
def test_receipt_tells_what_became_of_each_lot(saga, run, name, fates):
    status, printed = run(saga.bundles["final"], saga.receipts[name])

    assert status == 0
    assert [fate for fate in fates if fate not in printed] == []


def test_receipt_exposes_a_submission_that_was_dropped_without_another_trace(saga, run):
    document = saga.document()
    document["submissions"].remove(content(document, "D1-R2/0012", 1))
    document["streams"]["D1-R2/0012"].clear()
    forged = signed_again(document, saga.signing_key)

    assert run(forged)[0] == 0
    status, printed = run(forged, saga.receipts["tied"], saga.receipts["cancelled"])
    assert status == 1
    assert "The house signed this receipt, but the bundle lacks it" in printed


def test_changed_receipt_fails(saga, run):
    receipt = deepcopy(saga.receipts["outbid"])
    receipt["lots"]["A"][0]["amount_yen"] = "-1990000000"

    assert "The receipt has been changed" in run(saga.bundles["final"], receipt)[1]


@pytest.mark.parametrize(
    ("bundle", "words"),
    [("held", "D1-R3 is sealed in this bundle"), ("open", "Get a newer bundle")],
)
def test_receipt_is_not_confirmed_by_a_bundle_that_cannot_show_it(saga, run, bundle, words):
    status, printed = run(saga.bundles[bundle], saga.receipts["tied"])

    assert status == 1
    assert words in printed
