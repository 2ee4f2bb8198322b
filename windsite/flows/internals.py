"""All that windsite uses of Prefect beyond its documented interface. Each use saves time or catches a mistake.

Any release of Prefect may change these. So each function either falls back on the public way, or tells its
caller to.
"""

import logging
import sqlite3
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

_SENDING_LIMIT_SECONDS = 10
_USUAL_SENDING_SECONDS = 3
_PATHS_OF_A_RUN = ("/admin", "/csrf-token", "/flows", "/flow_runs", "/logs", "/events", "/artifacts")


def server_app(temporary: bool) -> Any | None:
    """Prefect's server as an ASGI application, or None if ``prefect server start`` must be used instead.

    A temporary one goes without the scheduler and the other services.
    """
    try:
        from prefect.server.api import server

        with suppress(AttributeError):  # FastAPI builds every router that a request passes, the first time.
            server.API_ROUTERS = tuple(
                sorted(server.API_ROUTERS, key=lambda one: one.prefix not in _PATHS_OF_A_RUN)
            )
        return server.create_app(ephemeral=temporary)
    except Exception:
        return None


def database_of(home: Path) -> Path:
    """Where a server keeps its database."""
    return home / "prefect.db"


def is_migrated(database: Path) -> bool:
    """Whether a server can start on this database without first building its tables."""
    checks = "SELECT quick_check FROM pragma_quick_check, alembic_version"
    try:
        with closing(sqlite3.connect(database)) as connection:
            return connection.execute(checks).fetchall() == [("ok",)]
    except sqlite3.Error:
        return False


def never_falls_due(cron: str) -> bool:
    """Whether Prefect's scheduler would find no date for a valid expression. False if it cannot be asked."""
    try:
        from prefect._vendor.croniter import croniter

        croniter(cron, time.time()).get_next()
    except Exception as error:
        return type(error).__name__ == "CroniterBadDateError"
    return False


def send_what_is_queued() -> None:
    """Returns once the logs and events that Prefect sends in the background have reached the server."""
    try:
        from prefect.events.worker import EventsWorker
        from prefect.logging.handlers import APILogWorker

        with ThreadPoolExecutor(1) as thread:  # Inside an event loop, as in a notebook, they would not wait.
            for worker in (APILogWorker, EventsWorker):
                thread.submit(worker.drain_all, timeout=_SENDING_LIMIT_SECONDS).result()
    except Exception:
        for handler in logging.getLogger("prefect.flow_runs").handlers:
            handler.flush()
        time.sleep(_USUAL_SENDING_SECONDS)
