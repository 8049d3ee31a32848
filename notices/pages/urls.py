from carriers.web import Page
from notices.pages import failing, mailbox, webhooks

PORTAL: list[Page] = [
    ("settings/webhooks/", webhooks.endpoint_list, "webhooks"),
    ("settings/webhooks/<int:pk>/", webhooks.endpoint_page, "webhook"),
    ("settings/webhooks/<int:pk>/do/<slug:name>/", webhooks.endpoint_step, "webhook-step"),
    ("settings/webhooks/<int:pk>/deliveries/<int:delivery_id>/", webhooks.delivery_page, "webhook-delivery"),
]
DESK: list[Page] = [
    ("mailbox/", mailbox.message_list, "mailbox"),
    ("mailbox/<int:pk>/", mailbox.message_page, "mailbox-message"),
    ("mailbox/deliveries/", failing.delivery_list, "failing-webhooks"),
    ("mailbox/deliveries/<int:pk>/resend/", failing.delivery_resend, "failing-webhook-resend"),
]
