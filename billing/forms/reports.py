from typing import Any

from foundation.forms import Day, InputForm


class JournalForm(InputForm):
    date_from = Day(label="From")
    date_to = Day(label="To")

    def clean(self) -> dict[str, Any]:
        days = self.cleaned_data
        if days.get("date_from") and days.get("date_to") and days["date_to"] < days["date_from"]:
            self.add_error("date_to", "This is before the first day.")
        return days
