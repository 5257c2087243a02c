"""The login to one Neo4j database, its transactions, and the driver's errors as one clear line."""

import logging
import os
import re
import ssl
from collections.abc import Callable
from typing import Any, NamedTuple, TypeVar
from urllib.parse import unquote, urlsplit

import neo4j
from neo4j import ManagedTransaction
from neo4j.exceptions import AuthError, ConfigurationError, DriverError, Neo4jError

from cutset import CutsetError, InputError
from cutset.stores import redacted

T = TypeVar("T")
CONNECT_SECONDS = 5
RETRY_SECONDS = 30  # the driver's own default, which lets a cluster elect a new leader
_FAULTS = DriverError, Neo4jError, OSError
_TOO_LARGE = re.compile("MemoryPoolOutOfMemory|TransactionMemoryLimit|TransactionOutOfMemory")
_DENIED = re.compile("Forbidden|ReadOnly")
_HOPELESS = re.compile(f"{_TOO_LARGE.pattern}|WriteOnReadOnly")


# Without a handler, Python prints the driver's warnings about retries beside our own message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())


class TooLarge(CutsetError):
    """A transaction passed the server's memory limit."""


class Server:
    def __init__(self, target: str | neo4j.Driver, database: str | None) -> None:
        self._owned = isinstance(target, str)
        self._driver: neo4j.Driver
        if isinstance(target, str):
            uri, auth, usual = login(target)
            self._database, self.address = database or usual, redacted(uri)
        else:
            self._database, self.address, self._driver = database, "neo4j", target
        if self._database:
            self.address += f"/{self._database}"
        if self._owned:
            self._connect(uri, auth)

    def close(self) -> None:
        if self._owned:
            self._driver.close()

    def read(self, work: Callable[[ManagedTransaction], T]) -> T:
        """Do the work in a transaction that cannot write. It may be run more than once."""
        return self._transact(work, neo4j.READ_ACCESS)

    def write(self, work: Callable[[ManagedTransaction], T]) -> T:
        return self._transact(work, neo4j.WRITE_ACCESS)

    def values(self, query: str, **parameters: Any) -> list[Any]:
        """The first column of a query that only reads."""
        return self.read(lambda tx: tx.run(query, parameters).value())

    def _connect(self, uri: str, auth: tuple[str, str] | None) -> None:
        try:
            self._driver = neo4j.GraphDatabase.driver(
                uri,
                auth=auth,
                connection_timeout=CONNECT_SECONDS,
                connection_acquisition_timeout=2 * CONNECT_SECONDS,
                liveness_check_timeout=30,  # a long solve leaves the connection idle
                telemetry_disabled=True,
            )
        except (ConfigurationError, ValueError) as error:
            raise InputError(f"cannot use {self.address}: {reason(error)}") from None
        try:
            with self._driver.session(database=self._database, default_access_mode="READ") as first:
                first.run("RETURN 1").consume()  # unlike a transaction, this fails without retrying
        except Exception as error:  # whatever else listens there can upset the driver in any way
            with self._driver:
                raise self._explained("reach", error) from None

    def _transact(self, work: Callable[[Any], T], mode: str) -> T:
        """The first try is our own: the driver would repeat even work that is too large."""
        reads = mode == neo4j.READ_ACCESS
        try:
            with self._driver.session(
                database=self._database,
                default_access_mode=mode,
                fetch_size=10_000,
                max_transaction_retry_time=RETRY_SECONDS,
                notifications_min_severity="OFF",
                bookmark_manager=self._driver.execute_query_bookmark_manager,
            ) as session:
                try:
                    with session.begin_transaction() as tx:
                        return work(tx)
                except (DriverError, Neo4jError) as error:
                    if not error.is_retryable() or _HOPELESS.search(getattr(error, "code", "")):
                        raise
                return session.execute_read(work) if reads else session.execute_write(work)
        except _FAULTS as error:
            raise self._explained("read" if reads else "write to", error) from None

    def _explained(self, verb: str, error: Exception) -> CutsetError:
        code = str(error.code) if isinstance(error, Neo4jError) else ""
        if isinstance(error, AuthError) or "AuthenticationRateLimit" in code:
            return InputError(
                f"{self.address} refused the login; check the user name and password, "
                "in the URL or in NEO4J_USERNAME and NEO4J_PASSWORD"
            )
        if "DatabaseNotFound" in code:
            known = self._databases()
            if self._database is None:
                return InputError(
                    f"this account's home database is not in {self.address}; choose one with "
                    f"--database{', from ' if known else ''}{', '.join(map(repr, known))}"
                )
            return InputError.unknown(
                "database", self._database, known, self.address.rsplit("/", 1)[0]
            )
        if _TOO_LARGE.search(code):
            return TooLarge(
                f"{self.address} has too little memory for this transaction; "
                "raise db.memory.transaction.max, or read or label less"
            )
        if verb == "reach" and (fault := _certificate_fault(error)):
            return InputError(
                f"{self.address} has a certificate that is not trusted: {fault}; name its "
                "authority's certificate in SSL_CERT_FILE, or accept any with +ssc in place of +s"
            )
        if verb == "reach":
            return CutsetError(
                f"cannot reach {self.address}: {reason(error)}; "
                "check the address, and that the server is up"
            )
        remedy = "; use an account that may, or do without --label and --store"
        denied = verb == "write to" and _DENIED.search(code)
        return CutsetError(
            f"could not {verb} {self.address}: {reason(error)}{remedy if denied else ''}"
        )

    def _databases(self) -> list[str]:
        try:
            with self._driver.session(database="system") as session:
                names = session.run("SHOW DATABASES YIELD name").value()
        except _FAULTS:
            return []
        return sorted(set(names) - {"system"})


def _certificate_fault(error: BaseException) -> str | None:
    """The driver calls such a server unavailable, and keeps the reason among the causes."""
    if isinstance(error, ssl.SSLCertVerificationError):
        return error.verify_message.rstrip(".")
    causes = [*getattr(error, "exceptions", ()), error.__cause__ or error.__context__]
    return next(filter(None, map(_certificate_fault, filter(None, causes))), None)


def reason(error: Exception) -> str:
    """The server puts the cause on its first line, and the driver on its last."""
    if isinstance(error, Neo4jError):
        return redacted(str(error.message).partition("\n")[0].rstrip(":. "))
    return redacted(str(error).rpartition("\n")[2].rstrip(". "))


class Login(NamedTuple):
    uri: str
    auth: tuple[str, str] | None
    database: str | None


def login(url: str) -> Login:
    """Where to connect and as whom: the URL first, then the usual ``NEO4J_*`` variables.

    A URL without a host, such as ``neo4j://``, stands for ``NEO4J_URI``.
    """
    if url.endswith("://"):
        found = _variable("NEO4J_URI", "NEO4J_ADDRESS", "NEO4J_URL")
        if found is None:
            raise InputError(f"{url} names no server; add HOST:PORT, or set NEO4J_URI")
        url = found if "://" in found else url + found
    try:
        parts = urlsplit(url)
        valid = bool(parts.hostname) and parts.port != 0
        valid &= "@" not in parts.path + parts.query + parts.fragment  # a password's other half
    except ValueError:
        valid = False
    if not valid:
        raise InputError("the Neo4j URL is malformed; write neo4j://USER:PASSWORD@HOST:PORT")
    paired_user, paired, paired_password = (_variable("NEO4J_AUTH") or "").partition("/")
    user = unquote(parts.username or "") or _variable("NEO4J_USERNAME", "NEO4J_USER")
    password = unquote(parts.password or "") or _variable("NEO4J_PASSWORD") or paired_password
    auth = (user or (paired and paired_user) or "neo4j", password) if password else None
    uri = f"{parts.scheme}://{parts.netloc.rpartition('@')[2]}"
    database = unquote(parts.path.strip("/")) or _variable("NEO4J_DATABASE")
    return Login(uri + (f"?{parts.query}" if parts.query else ""), auth, database)


def _variable(*names: str) -> str | None:
    return next(filter(None, map(os.environ.get, names)), None)
