import re
from io import StringIO

from django.core.management import call_command

from billing import actions as billing
from ordering.actions import ACTIONS
from tests.processes import ROOT


def test_the_state_diagram_is_the_models():
    call_command("state-diagram", stdout=(diagram := StringIO()))
    assert f"```mermaid\n{diagram.getvalue()}```" in (ROOT / "docs/lifecycle.md").read_text()


def test_every_action_is_in_the_manual():
    manual = (ROOT / "docs/lifecycle.md").read_text()
    assert [name for name in ACTIONS if f"`{name}`" not in manual] == []


def test_every_billing_action_is_in_the_manual():
    manual = "".join(page.read_text() for page in (ROOT / "docs").glob("*.md"))
    assert [name for name in billing.ACTIONS if f"`{name}`" not in manual] == []


def test_every_link_between_pages_leads_somewhere():
    for page in [ROOT / "README.md", *(ROOT / "docs").rglob("*.md")]:
        for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), f"{page.name} links to {target}"
