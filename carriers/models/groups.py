from django.contrib.auth.models import Group
from django.db import models


class ReadyMadeGroup(models.Model):
    """What the product has already given a staff group. It outlasts the group's renaming or deletion."""

    name = models.CharField(max_length=150, unique=True)
    group = models.OneToOneField(Group, models.SET_NULL, null=True, related_name="+")
    granted = models.JSONField(default=list)

    class Meta:
        default_permissions = ()

    def __str__(self) -> str:
        return self.name
