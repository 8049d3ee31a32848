"""A replay in words."""

import json
from collections.abc import Iterator

from firmorder.replay.play import Played
from foundation.values.money import dollars


def timeline(story: Played) -> Iterator[str]:
    yield f"{story.scenario.name} [{story.scenario.tariff}]"
    for line in story.lines:
        yield f"  {line.at:%a %Y-%m-%d %H:%M}  {line.label:<18} {line.text}"
        for entry in line.entries:
            yield f"{dollars(entry.amount):>42} {entry.name} ({entry.section})"
    yield f"  Ends {story.result.state}."
    if story.scenario.expect:
        yield from mismatches(story) or ["  As expected."]


def mismatches(story: Played) -> list[str]:
    expected = story.scenario.expect.model_dump(mode="json") if story.scenario.expect else {}
    actual = story.result.model_dump(mode="json")
    return [
        f"  FAILED {key}: expected {json.dumps(expected[key])}, got {json.dumps(actual[key])}"
        for key in story.mismatches
    ]


def summary(stories: list[Played]) -> str:
    failed = sum(bool(story.mismatches) for story in stories)
    unchecked = sum(story.scenario.expect is None for story in stories)
    counts = f"{len(stories) - failed - unchecked} passed, {failed} failed"
    return f"{counts}, {unchecked} with nothing expected" if unchecked else counts
