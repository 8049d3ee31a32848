"""The values at which a database or the calendar gives way. A few random draws would seldom put one in each field."""

from foundation.values.dates import EARLIEST, LATEST
from foundation.values.money import LARGEST_AMOUNT


def edges(field):
    """Some are beyond what the field takes. The others are the most that it takes, and so reach the action."""
    if "enum" in field:
        return ["nul\0"]
    match field.get("format") or field.get("type"):
        case "date":
            return ["0001-01-01", "9999-12-31", str(EARLIEST), str(LATEST)]
        case "decimal":
            return ["0", "-1", "1e999", str(LARGEST_AMOUNT)]
        case "integer":
            return [field.get("minimum", -1), field.get("maximum", 2**31), 2**63]
        case "array":
            return [[], ["nul\0"], ["9" * 900]]
        case "string":
            return ["nul\0", "9" * field.get("maxLength", 30)]
    return []
