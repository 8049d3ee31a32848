from django.db import models

from foundation.database import prepared


class Provider(models.Model):
    """The company that filed the tariffs and runs this installation. There is one."""

    id = models.PositiveSmallIntegerField(primary_key=True, default=1, editable=False)
    name = models.CharField(max_length=100)
    address = models.CharField(max_length=200, blank=True)
    phone = models.CharField("order desk telephone", max_length=40, blank=True)
    email = models.EmailField("order desk email", blank=True)

    class Meta:
        verbose_name_plural = "provider"
        constraints = [models.CheckConstraint(condition=models.Q(id=1), name="one_provider")]

    def __str__(self) -> str:
        return self.name

    @property
    def letterhead(self) -> list[str]:
        return [line for line in (self.name, self.address, self.phone, self.email) if line]

    @classmethod
    def current(cls) -> "Provider":
        return next(iter(_all()), None) or cls(name="Firmorder")


@prepared.query
def _all() -> models.QuerySet[Provider]:
    return Provider.objects.all()
