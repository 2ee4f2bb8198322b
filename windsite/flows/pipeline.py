"""The chain. Who runs its stages, Prefect or this process alone, is the runner's matter.

Each part imports its stages when it starts, so a rerun that finds nothing changed loads no heavy library.
"""

from __future__ import annotations

from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Literal

from windsite import console
from windsite.flows.checks import check_study
from windsite.outcome import RunOutcome
from windsite.study import Study
from windsite.tasks.ingest.stage import load_records
from windsite.tasks.shared import ledger, upgrades
from windsite.tasks.shared.run import InlineRunner, Run, Runner
from windsite.warehouse.drafts import drafting

if TYPE_CHECKING:
    from windsite.models.turbines import Turbine
    from windsite.study.mapping import Map
    from windsite.tasks.shared.batches import Batch, BatchRun
    from windsite.tasks.shared.rows import Warnings

LastStage = Literal["ingest", "energy", "ranking", "report"]


def run_steps(study: Study, output: Path, runner: Runner, until: LastStage = "report") -> RunOutcome:
    """From the study's files to its report, published all at once. A test may stop at an earlier stage."""
    from windsite.tasks.report import report

    with drafting(output, study.wait_seconds) as draft:
        entry = ledger.begin(draft.con)
        run = Run(draft.con, entry.run_id, study, runner, draft.scratch, draft.files)
        files_read = run.stage("ingest", lambda: load_records(run))
        ledger.note_supporting_files(run)
        upgrades.tell_of_changed_defaults(run, entry)
        assessed = 0
        if unchanged := ledger.repeat_if_unchanged(run, entry, output):
            console.say("Nothing has changed since the last run, so its results stand")
        elif until != "ingest":
            run.kept = ledger.kept_results(run, output)
            assessed = assess_and_rank(run, entry, until)
            run.kept.drop_others()
        ledger.finish(run, entry, "run", study.settings(), files_read=files_read, stations_assessed=assessed)
        if until == "report":
            run.stage("report", lambda: report(run, entry.earlier_run_id if unchanged else None, output))
        return ledger.outcome(run.con, output)


def assess_and_rank(run: Run, entry: ledger.RunEntry, until: LastStage = "ranking") -> int:
    """From stored records to ranked sites. Returns how many stations were computed anew."""
    from windsite.tasks.energy.fleet import choose_turbines, write_turbines
    from windsite.tasks.energy.stage import price_stations
    from windsite.tasks.hub_height.shelter import review_ground
    from windsite.tasks.ingest.stations import find_stations
    from windsite.tasks.ranking.stage import rank_sites
    from windsite.tasks.shared.batches import assess_stations

    study, fleet = run.study, choose_turbines(run.study)
    network = find_stations(run, fleet, entry.earlier_run_id)
    write_turbines(run, fleet)
    assessed = assess_stations(run, assess_batch, network, entry.earlier_run_id)
    price_stations(run, fleet)
    review_ground(run)
    if until != "energy":
        run.clear_map(keep_cells=study.map is not None)
        if study.map:
            map_province(run, study.map, fleet)
        run.stage("ranking", lambda: rank_sites(run, study.hierarchy(), study.ranking, study.uncertainty))
    return assessed


def assess_batch(run: BatchRun, batch: Batch, warnings: Warnings) -> None:
    """From some stations' readings to their verdicts and yields. It may run on another machine."""
    from windsite.tasks.energy.stage import assess_energy
    from windsite.tasks.frequencies.stage import count_frequencies
    from windsite.tasks.frequencies.unchanged_years import spare_unchanged
    from windsite.tasks.hub_height.stage import carry_to_heights
    from windsite.tasks.long_term.stage import correct_records
    from windsite.tasks.quality.stage import check_quality
    from windsite.tasks.thresholds.stage import apply_rules
    from windsite.tasks.weibull import fit_distributions

    checked = run.compute("quality", lambda: check_quality(batch, warnings))
    corrected = run.compute("long_term", lambda: correct_records(batch, checked, warnings))
    changed = spare_unchanged(batch, corrected, warnings)
    run.spare(changed.spared, changed.rows)
    if changed.batch.stations.empty:
        return
    counts = run.compute("frequencies", lambda: count_frequencies(changed.batch, changed.checked, warnings))
    fits = run.compute("weibull", lambda: fit_distributions(batch.study, changed.checked.records, counts))
    hubs = run.compute("hub_height", lambda: carry_to_heights(changed, counts, fits, warnings))
    judged = run.compute("thresholds", lambda: apply_rules(changed, counts, hubs, warnings))
    run.compute(
        "energy", lambda: assess_energy(batch, judged.sites, hubs.draws, counts.extreme_winds, warnings)
    )


def map_province(run: Run, settings: Map, fleet: list[Turbine]) -> None:
    """From the stations' stored figures and the study's layers to the best land."""
    from threadpoolctl import threadpool_limits

    from windsite.tasks.candidates.outputs import publish_candidates, publish_cells
    from windsite.tasks.candidates.stage import find_candidates
    from windsite.tasks.land.stage import OF_STATIONS, map_land
    from windsite.tasks.projects.stage import design_projects
    from windsite.tasks.wind_map.patterns import read_pattern_records
    from windsite.tasks.wind_map.stage import map_wind
    from windsite.tasks.wind_map.stations import read_stations

    study, stations, patterns = run.study, read_stations(run, settings), read_pattern_records(run)
    ground, station_ids, scratch = study.without_economics(), set(stations["site_id"]), run.scratch
    # Kriging solves hundreds of small systems. On a busy machine, threads wait on each other ten times as long.
    with threadpool_limits(1, "blas"):
        land = run.reuse_or_compute("land", map_land, ground, settings, stations[OF_STATIONS], scratch)
        wind = run.reuse_or_compute("wind_map", map_wind, ground, settings, land, stations, patterns, scratch)
        scoring = ground if study.projects else study
        scored = run.reuse_or_compute(
            "candidates", find_candidates, scoring, settings, fleet, land, wind, station_ids
        )
        publish_cells(run, land, wind, scored)
        if study.projects:
            design = partial(design_projects, fan_out=partial(run.fan_out, "layout"))
            scored = run.reuse_or_compute(
                "projects", design, study.without_weights(), fleet, land, wind, scored, station_ids, scratch
            )
    publish_candidates(run, land, scored)


def run_inline(study: Study, output: str | Path | None = None, until: LastStage = "report") -> RunOutcome:
    """A run without Prefect, for tests and profiling."""
    check_study(study)
    return run_steps(study, Path(output or study.output).absolute(), InlineRunner(), until)
