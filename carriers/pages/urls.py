from carriers.pages import tokens
from carriers.web import Page

PORTAL: list[Page] = [
    ("tokens/", tokens.token_list, "tokens"),
    ("tokens/<int:pk>/revoke/", tokens.token_revoke, "token-revoke"),
]
