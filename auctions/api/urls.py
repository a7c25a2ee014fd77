from django.urls import path

from auctions.api import lots, rounds, submissions

_ROUND = "rounds/<slug:code>/"

_ROUTES = {
    "rounds/": rounds.Rounds,
    _ROUND: rounds.OneRound,
    _ROUND + "undertaking/": rounds.Undertaking,
    _ROUND + "lots/": lots.Lots,
    _ROUND + "reserves/": lots.Reserves,
    _ROUND + "submissions/": submissions.Submissions,
    _ROUND + "submissions/<int:position>/": submissions.OneSubmission,
    _ROUND + "bids/": submissions.StandingBids,
    "public-keys/": submissions.PublicKeys,
}

urlpatterns = [path(pattern, route.as_view()) for pattern, route in _ROUTES.items()]
