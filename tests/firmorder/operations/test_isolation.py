from urllib.parse import quote, urlsplit

import psycopg
import pytest

# Another connection commits in the middle of a transaction, as an action does while a bill run waits for its lock.
PROBE = """
import os, psycopg
from django.db import connection, transaction

def ask(sql):
    return connection.cursor().execute(sql).fetchone()[0]

with psycopg.connect(os.environ["DATABASE_URL"], autocommit=True) as other, transaction.atomic():
    before = ask("SELECT count(*) FROM charges")
    other.execute("INSERT INTO charges VALUES (1)")
    after = ask("SELECT count(*) FROM charges")
print(before, after, ask("SHOW transaction_isolation"))
"""


@pytest.mark.postgres
@pytest.mark.parametrize("options", ["", "-c default_transaction_isolation=serializable"])
def test_a_transaction_sees_what_others_commit_whatever_the_default(empty_database, installation, options):
    with psycopg.connect(empty_database, autocommit=True) as database:
        name = urlsplit(empty_database).path.lstrip("/")
        database.execute(f"ALTER DATABASE {name} SET default_transaction_isolation = 'repeatable read'")
        database.execute("CREATE TABLE charges (amount integer)")
    url = empty_database + (f"{'&' if '?' in empty_database else '?'}options={quote(options)}" if options else "")
    done = installation.run("shell", "--no-imports", "--command", PROBE, DATABASE_URL=url)
    assert done.stdout == "0 1 read committed\n", done.stderr
