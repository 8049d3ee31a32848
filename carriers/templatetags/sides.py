from typing import Any

from django import template

from carriers.web import url_for

register = template.Library()


@register.simple_tag(takes_context=True)
def link(context: template.RequestContext, name: str, *args: Any) -> str:
    """Like `url`, for a page that both sides have: the reader's own copy of it."""
    return url_for(context.request, name, *args)
