"""Made-up content for an ASR, for the demo, a replay and the tests."""

from typing import Any

from ordering.rules.vocabulary import CONTACT_ROLES, SPECIAL
from tariffs_app.models import Tariff


def sample_clli(tariff: str, *, on_net: bool = True) -> str:
    return f"{'SMPL' if on_net else 'FAR '}{(tariff + 'X')[:2] if tariff[:2].isalpha() else 'XX'}01W01"


def sample_asr(
    tariff: Tariff, service: str = "direct", *, on_net: bool = True, domain: str = "example.com"
) -> dict[str, Any]:
    """Everything that a complete ASR needs but its PON. Numbers from 555-0100 to 555-0199 belong to no one."""
    content: dict[str, Any] = {
        "tariff": tariff.code,
        "service": service,
        "level": "DS1",
        "quantity": 1,
        "lata": min(tariff.latas, default="999"),
        "actl": sample_clli(tariff.code, on_net=on_net),
    }
    if not on_net:
        content["premises_address"] = f"9 Faraway Road, Sampleton, {tariff.code}"
    if service == SPECIAL:
        content["far_end_address"] = f"20 Example Avenue, Sampleton, {tariff.code}"
    else:
        content |= {"piu": 50, "trunk_direction": "two_way", "cic": "5999", "point_code": "249-255-101"}
        content["b_links"] = "STP pair 249-255-001 and 249-255-002"
    for number, (role, title) in enumerate(CONTACT_ROLES.items()):
        content[f"{role}_contact_name"] = f"{title} desk"
        content[f"{role}_contact_phone"] = f"313-555-010{number}"
        content[f"{role}_contact_email"] = f"{role}@{domain}"
    return content
