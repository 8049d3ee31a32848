from django.urls import reverse

from carriers.models import Account, Premises, Provider, User


def first_steps(user: User) -> list[tuple[str, str]]:
    """What a new installation still lacks, as a task and the page on which to do it."""
    if not user.is_superuser:
        return []
    tasks = [
        (Provider.objects.all(), "Name the provider", "provider_add"),
        (Account.objects.all(), "Add a carrier, with a billing account in each state where it orders", "carrier_add"),
        (User.objects.exclude(carrier=None), "Add the carrier's first user", "user_add"),
        (Premises.objects.filter(on_net=True), "Say which of its premises are on-net", "premises_changelist"),
    ]
    return [(task, reverse(f"admin:carriers_{page}")) for rows, task, page in tasks if not rows.exists()]
