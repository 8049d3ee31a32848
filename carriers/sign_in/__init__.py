"""Sign-in, passwords and TOTP: django-allauth, in our words and our look."""
