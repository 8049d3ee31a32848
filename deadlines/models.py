from django.db import models

from carriers.models import Account


class Deadline(models.Model):
    """Something that will fall due. The row is deleted in the transaction that gives it effect."""

    account = models.ForeignKey(Account, models.CASCADE, related_name="+", db_index=False)
    subject = models.CharField(max_length=40, help_text='What it is about, such as "order:12".')
    kind = models.CharField(max_length=40)
    due_at = models.DateTimeField(db_index=True)
    rank = models.PositiveSmallIntegerField(help_text="Orders the deadlines of one instant, lowest first.")

    failures = models.PositiveIntegerField(default=0)
    error = models.TextField(blank=True)
    retry_at = models.DateTimeField(null=True, blank=True)

    class Meta:
        constraints = [models.UniqueConstraint(fields=["subject", "kind", "due_at"], name="one_deadline_per_instant")]
        indexes = [
            models.Index(fields=["account", "due_at"], name="deadline_by_account"),
            models.Index(fields=["retry_at"], name="deadline_failed", condition=models.Q(retry_at__isnull=False)),
        ]

    def __str__(self) -> str:
        return f"{self.kind} of {self.subject}"

    @property
    def subject_id(self) -> int:
        return int(self.subject.partition(":")[2])
