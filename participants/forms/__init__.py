from participants.forms.sign_in import SignInForm

__all__ = ["SignInForm"]
