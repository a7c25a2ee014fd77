from django.urls import path

from participants.api import firms, notices, own_account, people

urlpatterns = [
    path("me/", own_account.Me.as_view()),
    path("me/password/", own_account.Password.as_view()),
    path("me/tokens/", own_account.Tokens.as_view()),
    path("me/tokens/<int:number>/", own_account.OneToken.as_view()),
    path("notices/", notices.Notices.as_view()),
    path("notices/read/", notices.Read.as_view()),
    path("groups/", firms.Groups.as_view()),
    path("firms/", firms.Firms.as_view()),
    # A code may hold a slash, so the longer routes come first.
    path("firms/<path:code>/accounts/<path:account>/", firms.OneAccount.as_view()),
    path("firms/<path:code>/accounts/", firms.Accounts.as_view()),
    path("firms/<path:code>/suspend/", firms.Suspend.as_view()),
    path("firms/<path:code>/reinstate/", firms.Reinstate.as_view()),
    path("firms/<path:code>/", firms.OneFirm.as_view()),
    path("people/", people.People.as_view()),
    path("people/<int:number>/", people.OnePerson.as_view()),
    path("people/<int:number>/invite/", people.Invite.as_view()),
    path("people/<int:number>/reset-second-factor/", people.ResetSecondFactor.as_view()),
    path("people/<int:number>/deactivate/", people.Deactivate.as_view()),
    path("people/<int:number>/unlock/", people.Unlock.as_view()),
]
