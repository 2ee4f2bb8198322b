"""Starts one run: inside the caller's flow, on the server in ``PREFECT_API_URL``, or on a temporary one."""

from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from windsite.flows.client import configured_api_url, connected, import_prefect, inside_a_flow
from windsite.flows.server import temporary_server
from windsite.outcome import RunOutcome


def launch(study_file: str | Path, output: str | Path | None = None, dask: str | None = None) -> RunOutcome:
    """Checks the study and finds a server. Someone else's flow keeps its own server, settings and logging."""
    is_guest, api_url = inside_a_flow(), configured_api_url()
    with ExitStack() as stack:
        server = None
        if api_url is None and not is_guest:
            server = stack.enter_context(temporary_server())
            api_url = server.api_url
        # The server boots on another core during the imports and checks below.
        from windsite.flows.checks import check_study, warm_up
        from windsite.study import load_study
        from windsite.warehouse.reading import mend

        study = load_study(study_file)
        folder = Path(output or study.output).absolute()
        mend(folder)
        check_study(study)
        if server:
            warm_up(study, folder)
            import_prefect()
            import_module("windsite.flows.study_flow")
        if api_url and not is_guest:
            stack.enter_context(connected(api_url, server))
        from windsite.flows.study_flow import study_flow

        return study_flow(str(study.file), str(folder), study.name, dask, attended=True).take()
