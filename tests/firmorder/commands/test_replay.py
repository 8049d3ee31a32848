import json
from io import StringIO

import pytest
from django.core.management import CommandError, call_command

STORY = """\
- name: a short story
  tariff: MI
  steps:
    - {at: "2027-03-01 10:00", do: submit}
    - {at: "2027-03-02 10:00", do: confirm}
    - {at: "2027-03-02 11:00", do: accept}
  expect: {state: confirmed, refused: [3], charges: [[2027-03-02, access_order, "89.00"]]}
"""


@pytest.fixture
def replay(db, tmp_path):
    def run(text, *options):
        (path := tmp_path / "story.yaml").write_text(text)
        call_command("replay", str(path), *options, stdout=run.out, stderr=StringIO())
        return run.out.getvalue()

    run.out = StringIO()
    return run


def test_a_story_is_told_as_a_timeline_with_its_charges(replay):
    told = replay(STORY)
    assert "$89.00 Access Order (6.2.E)" in told
    assert "3. accept          Refused:" in told
    assert told.endswith("1 passed, 0 failed\n")


def test_a_failed_expectation_exits_1_and_shows_both_values(replay):
    with pytest.raises(SystemExit, match="1"):
        replay(STORY.replace("state: confirmed", "state: held"))
    assert 'FAILED state: expected "held", got "confirmed"' in replay.out.getvalue()


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("do: confirm", "do: conform", r"scenario 1 \(a short story\): step 2: do: 'conform' is not a known action"),
        ("do: confirm", "do: offer", "step 2: date: is missing"),
        ("do: confirm", "do: confirm, verbal: true", "step 2: verbal: is not a known key"),
        ("2027-03-02 10:00", "tomorrow", "step 2: at: must be a local time"),
        ("2027-03-02 11:00", "9999-03-02 11:00", "step 3: at: must lie in the years"),
        ("2027-03-02 11:00", "2027-03-01 11:00", "step 3: at: .* is before the step above it"),
        ("tariff: MI", "tariff: SD", "a short story.*tariff: must be one of IN, MI, NM, TX"),
        ("state:", "stat:", "expect.stat: is not a known key"),
        ("- name", "  name", "must be a list"),
    ],
)
def test_a_malformed_file_gets_the_scenario_the_step_and_the_cause(replay, old, new, message):
    with pytest.raises(CommandError, match=message):
        replay(STORY.replace(old, new))


def test_the_command_prints_only_json_and_leaves_no_data(installation):
    steps = [{"at": "2027-03-01T10:00", "do": "submit"}]
    (path := installation.folder / "story.json").write_text(
        json.dumps([{"name": "x", "tariff": "NM", "steps": steps}], indent="\t")
    )
    done = installation.run("replay", path, "--json", DATABASE_URL="not even a URL")
    [result] = json.loads(done.stdout)
    assert (done.returncode, done.stderr) == (0, "")
    assert (result["state"], result["foc_due"], result["interval"], result["charges"]) == (
        "submitted",
        "2027-03-03",
        None,
        [],
    )
    assert not installation.home.exists()
