from django.db import models


class Row(models.Model):
    name = models.CharField(max_length=40)
    number = models.IntegerField(default=0)

    def __str__(self) -> str:
        return self.name


class Item(models.Model):
    """A table of its own, since another index on `Row` would slow the other baselines."""

    name = models.CharField(max_length=40)
    number = models.IntegerField(default=0)
    owner = models.ForeignKey("self", models.PROTECT, null=True)

    def __str__(self) -> str:
        return self.name
