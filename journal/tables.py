"""What every table of history shares."""

from collections.abc import Iterable, Sequence

import pgtrigger
from django.db import connection, models
from psycopg import sql


def insert_only() -> list[pgtrigger.Trigger]:
    """Triggers that make PostgreSQL itself refuse to change or remove a row."""
    return [
        pgtrigger.Protect(name="insert_only", operation=pgtrigger.Update | pgtrigger.Delete),
        never_truncated(),
    ]


def never_removed() -> list[pgtrigger.Trigger]:
    """For a table whose rows change state."""
    return [pgtrigger.Protect(name="never_deleted", operation=pgtrigger.Delete), never_truncated()]


def final_when(condition: str) -> pgtrigger.Trigger:
    """Refuse to change a row of which this SQL condition, on `OLD`, holds."""
    return pgtrigger.Protect(
        name="final", operation=pgtrigger.Update, condition=pgtrigger.Condition(condition)
    )


def changes_only(*columns: str) -> pgtrigger.Trigger:
    """Refuse a change to any other column, those added later included."""
    rest = "".join(f" - '{column}'" for column in columns)
    return pgtrigger.Protect(
        name="rest_is_fixed",
        operation=pgtrigger.Update,
        condition=pgtrigger.Condition(f"to_jsonb(OLD){rest} <> to_jsonb(NEW){rest}"),
    )


def never_truncated() -> pgtrigger.Trigger:
    return pgtrigger.Trigger(
        name="never_truncated",
        when=pgtrigger.Before,
        operation=pgtrigger.Truncate,
        level=pgtrigger.Statement,
        func="RAISE EXCEPTION 'pgtrigger: Cannot truncate % table', TG_TABLE_NAME;",
    )


def copy_rows(
    model: type[models.Model], columns: Sequence[str], rows: Iterable[Sequence[object]]
) -> None:
    """Insert with COPY, which is several times quicker than `bulk_create`."""
    statement = sql.SQL("COPY {} ({}) FROM STDIN").format(
        sql.Identifier(model._meta.db_table), sql.SQL(", ").join(map(sql.Identifier, columns))
    )
    with (
        connection.cursor() as cursor,
        connection.wrap_database_errors,
        cursor.cursor.copy(statement) as copy,
    ):
        for row in rows:
            copy.write_row(row)
