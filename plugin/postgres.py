"""Tables in PostgreSQL: which database an address leads to, and replacing some all or none."""

from __future__ import annotations

from contextlib import suppress
from secrets import token_hex
from typing import Any

from qgis.core import QgsDataSourceUri, QgsProviderRegistry

from ..algorithms.files import cannot_write

PROVIDER = "postgres"
_STEM_BYTES = 40  # of the 63 that a name may have, which leaves room for the endings


def _execute(uri: QgsDataSourceUri, sql: str) -> list[list[Any]]:
    """The rows that the SQL gives. A failure is a RuntimeError with the server's own words."""
    metadata: Any = QgsProviderRegistry.instance().providerMetadata(PROVIDER)
    try:
        return metadata.createConnection(uri.uri(False), {}).executeSql(sql)
    except Exception as error:  # its class differs between versions of QGIS
        said = str(error)
    raise RuntimeError(said.rpartition("ERROR:")[2].strip(" \n]"))


def _quoted(*names: str) -> str:
    return ".".join('"{}"'.format(name.replace('"', '""')) for name in names if name)


def identity(uri: QgsDataSourceUri) -> tuple[str, ...] | None:
    """The server, database and schema, under whatever name. None if the server does not answer."""
    sql = "SELECT extract(epoch FROM pg_postmaster_start_time())::text, current_database(), "
    try:
        started, database, usual = _execute(uri, sql + "current_schema()")[0]
    except RuntimeError:
        return None
    return str(started), str(database), uri.schema() or str(usual)


class DraftTables:
    """Tables that are written beside their targets, and then take their places."""

    def __init__(self) -> None:
        self._drafts: list[tuple[QgsDataSourceUri, str]] = []

    def __enter__(self) -> DraftTables:
        return self

    def __exit__(self, *_error: object) -> None:
        for target, draft in self._drafts:
            with suppress(RuntimeError):
                _execute(target, f"DROP TABLE IF EXISTS {_quoted(target.schema(), draft)}")

    def of(self, target: QgsDataSourceUri) -> QgsDataSourceUri:
        """The address of a new draft for this table."""
        # The key's index and sequence keep this name, so it starts with the target's.
        stem = target.table().encode()[:_STEM_BYTES].decode(errors="ignore")
        draft = f"{stem}_{token_hex(4)}"
        self._drafts.append((target, draft))
        uri = QgsDataSourceUri(target)
        uri.setTable(draft)
        return uri

    def swap_in(self) -> None:
        """Put the drafts in their targets' places, in one transaction for each connection."""
        for connection in dict.fromkeys(each.connectionInfo(False) for each, _ in self._drafts):
            own = [each for each in self._drafts if each[0].connectionInfo(False) == connection]
            sql = "".join(
                f"DROP TABLE IF EXISTS {_quoted(uri.schema(), uri.table())}; "
                f"ALTER TABLE {_quoted(uri.schema(), draft)} RENAME TO {_quoted(uri.table())};"
                for uri, draft in own
            )
            try:
                _execute(own[0][0], sql)
            except RuntimeError as error:
                raise cannot_write(", ".join(each.table() for each, _ in own), error) from None
