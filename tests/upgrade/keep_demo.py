"""Write the kept demo data afresh: `python -m tests.upgrade.keep_demo`.

Never do it to make a test pass. Real installations hold such data, so a change that cannot read it needs a migration.
"""

import json
import shutil
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.processes import Installation
from tests.upgrade.demo import BACKUP, FACTS, ask, succeed

if __name__ == "__main__":
    with TemporaryDirectory() as folder, Installation(Path(folder)) as installation:
        # A key from the environment stays out of a backup.
        installation.env["FIRMORDER_SECRET_KEY"] = "0123456789" * 5
        succeed(installation, "migrate")
        _, facts = ask(installation, "seed_demo", "facts")
        succeed(installation, "backup", BACKUP.name)
        shutil.copyfile(installation.folder / BACKUP.name, BACKUP)
        FACTS.write_text(json.dumps(facts, indent=1) + "\n")
