"""The report stage: reads a stored run's result tables, never its observations, and hands the results over."""

from __future__ import annotations

import shutil
from pathlib import Path
from typing import TYPE_CHECKING

from windsite.console import show_progress
from windsite.tasks.shared.run import Run
from windsite.warehouse import BRIEF, GEOPACKAGE, MAPS, REPORT
from windsite.warehouse.comparing import plan_summary
from windsite.warehouse.hashes import altered_outputs, written_outputs
from windsite.warehouse.results import RunTables

if TYPE_CHECKING:
    from duckdb import DuckDBPyConnection

KML = "plan.kml"


def report(run: Run, same_as: str | None, output: Path) -> None:
    """Hands the results over.

    The files of a run that this one repeats stand, unless its warnings differ or a page has been altered.
    """
    if same_as and (output / REPORT).exists() and not altered_outputs(run.con, output):
        query = "SELECT * EXCLUDE (run_id) FROM history.warnings WHERE run_id = ? ORDER BY ALL"
        earlier, latest = (run.con.execute(query, [run_id]).fetchall() for run_id in (same_as, run.run_id))
        if earlier == latest:
            return
    hand_over(run, run.files, output)


def hand_over(run: RunTables, files: Path, output: Path) -> None:
    """Writes into a draft's ``files`` all that shows the ranking: the pages, and the projects as map features."""
    write_report(run.con, run.run_id, files / REPORT)
    if plan_summary(run.con, run.run_id):
        show_progress("writing the brief and the projects' layers")
        write_brief(run.con, run.run_id, files / BRIEF)
        _write_projects(run, files / MAPS, output)
    elif BRIEF in written_outputs(run.con):
        (files / BRIEF).touch()  # An empty file takes the earlier brief away.


def _write_projects(run: RunTables, maps: Path, output: Path) -> None:
    from windsite.exports.kml import write_plan_kml
    from windsite.exports.project_layers import add_to_geopackage, project_layers
    from windsite.exports.selection import Origin

    if not maps.exists():  # The run drew no map of its own, and a folder is published whole.
        maps.mkdir()
        for file in (output / path for path in written_outputs(run.con, f"{MAPS}/*")):
            if file.is_file():
                shutil.copyfile(file, maps / file.name)
    layers = project_layers(run.con, run.run_id)
    add_to_geopackage(layers, maps / GEOPACKAGE)
    write_plan_kml(layers, Origin.of(run.con, run.run_id), maps / KML)


def write_brief(
    con: DuckDBPyConnection, run_id: str, path: Path, language: str | None = None, report_name: str = REPORT
) -> None:
    """Write the two pages of a stored run that has projects."""
    from windsite.dashboards.plan.pages import render_brief
    from windsite.dashboards.stored import StoredRun

    run = StoredRun(con, run_id)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(render_brief(run, language or run.language, report_name))


def write_report(con: DuckDBPyConnection, run_id: str, path: Path, language: str | None = None) -> None:
    """Write the page of any stored run, in its study's language unless another is given."""
    from windsite.dashboards.page import render
    from windsite.dashboards.stored import StoredRun

    run = StoredRun(con, run_id)
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(render(run, language or run.language))
