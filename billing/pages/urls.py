from billing.pages import accounts, charges
from carriers.web import Page

SHARED: list[Page] = [
    ("accounts/", accounts.account_list, "accounts"),
    ("accounts/<int:pk>/", accounts.account_page, "account"),
]
DESK: list[Page] = [
    ("accounts/<int:pk>/post-charge/", charges.post_charge_page, "account-post-charge"),
    ("entries/<int:pk>/waive/", charges.waive_page, "entry-waive"),
]
