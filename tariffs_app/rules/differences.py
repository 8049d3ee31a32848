"""What differs between two texts of a revision or a sheet, in the keys of its file."""

from collections.abc import Iterator
from itertools import zip_longest


def differences(old: object, new: object, key: str = "") -> Iterator[str]:
    if old == new:
        return
    if isinstance(old, dict) and isinstance(new, dict):
        for name in sorted(old | new):
            yield from differences(old.get(name), new.get(name), f"{key}.{name}" if key else name)
    elif isinstance(old, list) and isinstance(new, list) and any(isinstance(row, dict) for row in old):
        for index, pair in enumerate(zip_longest(old, new)):
            yield from differences(*pair, f"{key}[{index}]")
    elif old is None or new is None:
        yield f"{key}: added, {_shown(new)}" if old is None else f"{key}: removed, was {_shown(old)}"
    else:
        yield f"{key}: was {_shown(old)}, now {_shown(new)}"


def _shown(value: object) -> str:
    if isinstance(value, dict):
        parts = (f"{name}: {_shown(part)}" for name, part in sorted(value.items()) if part is not None)
        return f"{{{', '.join(parts)}}}"
    if isinstance(value, list):
        return f"[{', '.join(map(_shown, value))}]"
    return str(value).lower() if isinstance(value, bool) else str(value) or "empty"
