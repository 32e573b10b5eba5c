"""The SQLite file that keeps every finished run. Only the calling process opens it."""

import json
import sqlite3
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

from cpmodels.harness.isolation import Report
from cpmodels.harness.plan import Entrant, Instance, Key, Outcome, Plan, Published
from cpmodels.problems.errors import InputError
from cpmodels.problems.numbers import Number, exact
from cpmodels.translators.files.writing import make_folder

FORMAT = 1
FILE = "runs.sqlite"

_APPLICATION = 0x63706D64  # "cpmd"
_KEY = "digest, method, seed, time_limit, workers, version"
_OUTCOME = "status, objective, bound, guarantee, seconds, note"
_IS_KEY = f"({_KEY}) = (?, ?, ?, ?, ?, ?)"

# Exact numbers are text such as 7/2. Problems and results are JSON, compressed with zlib.
_SCHEMA = f"""
BEGIN IMMEDIATE;
CREATE TABLE IF NOT EXISTS problems (digest TEXT PRIMARY KEY, problem BLOB);
CREATE TABLE IF NOT EXISTS campaigns (id INTEGER PRIMARY KEY AUTOINCREMENT, plan TEXT);
CREATE TABLE IF NOT EXISTS runs (
    digest TEXT, method TEXT, seed INTEGER, time_limit REAL, workers INTEGER, version TEXT,
    status TEXT, objective TEXT, bound TEXT, guarantee TEXT, seconds REAL, note TEXT,
    machine TEXT, result BLOB, finished TEXT DEFAULT CURRENT_TIMESTAMP,
    PRIMARY KEY ({_KEY})
);
PRAGMA application_id = {_APPLICATION};
PRAGMA user_version = {FORMAT};
COMMIT;
"""


class Store:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._sql = connection

    def begin(self, plan: Plan, problems: Mapping[str, bytes]) -> None:
        """Record a campaign. One that is run again just becomes the latest."""
        text = json.dumps(_plan_to_json(plan), default=str)
        with self._sql:
            self._sql.executemany("INSERT OR IGNORE INTO problems VALUES (?, ?)", problems.items())
            self._sql.execute("DELETE FROM campaigns WHERE plan = ?", [text])
            self._sql.execute("INSERT INTO campaigns (plan) VALUES (?)", [text])

    def add(self, finished: Iterable[tuple[Key, Report]]) -> None:
        rows = (
            (*key, *map(_as_text, outcome[:4]), *outcome[4:], json.dumps(machine), result)
            for key, (outcome, result, machine) in finished
        )
        columns = f"{_KEY}, {_OUTCOME}, machine, result"
        with self._sql:
            self._sql.executemany(f"REPLACE INTO runs ({columns}) VALUES (?{', ?' * 13})", rows)

    def plans(self) -> list[Plan]:
        texts = self._sql.execute("SELECT plan FROM campaigns ORDER BY id")
        return [_plan_from_json(json.loads(text)) for (text,) in texts]

    def outcomes(self, keys: Iterable[Key]) -> Iterator[tuple[Key, Outcome, str]]:
        """Those of the runs that are stored, each with its machine as JSON."""
        query = f"SELECT {_OUTCOME}, machine FROM runs WHERE {_IS_KEY}"
        for key in keys:
            if row := self._sql.execute(query, key).fetchone():
                status, objective, bound, guarantee, seconds, note, machine = row
                values = _number(objective), _number(bound), _number(guarantee)
                yield key, Outcome(status, *values, seconds, note), machine

    def problems(self, digests: Iterable[str]) -> dict[str, bytes]:
        query = "SELECT problem FROM problems WHERE digest = ?"
        return {digest: self._sql.execute(query, [digest]).fetchone()[0] for digest in digests}

    def result(self, key: Key) -> bytes | None:
        row = self._sql.execute(f"SELECT result FROM runs WHERE {_IS_KEY}", key).fetchone()
        return row[0] if row else None


@contextmanager
def open_store(folder: Path, writing: bool) -> Iterator[Store]:
    file = folder / FILE
    if writing:
        make_folder(folder)
    elif not file.is_file():
        raise InputError(f"{folder}: this is not a store: it has no {FILE}")
    try:
        with closing(sqlite3.connect(file, timeout=60)) as connection:
            _require_format(connection, file, writing)
            if writing:
                connection.execute("PRAGMA journal_mode = WAL")  # One write to disk for a run.
                connection.executescript(_SCHEMA)
            yield Store(connection)
    except sqlite3.Error as error:
        raise InputError(f"{file}: cannot be used as a store: {error}") from None


def _require_format(connection: sqlite3.Connection, file: Path, may_be_new: bool) -> None:
    queries = ("PRAGMA application_id", "PRAGMA user_version", "SELECT count(*) FROM sqlite_master")
    application, version, tables = (connection.execute(each).fetchone()[0] for each in queries)
    if application != _APPLICATION and (tables or not may_be_new):
        raise InputError(f"{file}: this database is not a store of cpmodels")
    if version > FORMAT:
        raise InputError(f"{file}: the store has format {version}; a newer cpmodels may read it")


def _as_text(value: object) -> str | None:
    return None if value is None else str(value)


def _number(value: object) -> Number | None:
    return None if value is None else exact(value)


def _plan_to_json(plan: Plan) -> dict[str, Any]:
    instances = [
        each._asdict() | {"features": dict(each.features), "published": each.published._asdict()}
        for each in plan.instances
    ]
    return plan._asdict() | {
        "instances": instances,
        "methods": [method._asdict() for method in plan.methods],
        "reference": plan.reference and plan.reference._asdict(),
    }


def _plan_from_json(fields: dict[str, Any]) -> Plan:
    def published(lower: object, upper: object, infeasible: bool) -> Published:
        return Published(_number(lower), _number(upper), infeasible)

    fields["instances"] = [
        Instance(**each | {"published": published(**each["published"])})
        for each in fields["instances"]
    ]
    fields["methods"] = [Entrant(**each) for each in fields["methods"]]
    fields["reference"] = fields["reference"] and Entrant(**fields["reference"])
    fields["seeds"] = tuple(fields["seeds"])
    return Plan(**fields)
