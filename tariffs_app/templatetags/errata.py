from django import template

from tariffs_app import errata

register = template.Library()
register.simple_tag(errata.outdated, name="outdated_tariffs")
