from django.db import models


class Row(models.Model):
    name = models.CharField(max_length=40)
    number = models.IntegerField(default=0)

    def __str__(self) -> str:
        return self.name
