"""Whatever is edited, among a study's inputs or its outputs, a rerun gives what a fresh run gives."""

import os
import random
import re
import shutil
import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

import pytest

import windsite
from tests.support import run
from tests.valley import write_records, write_valley
from windsite import _version
from windsite.tasks.shared.kept import KeptResults

SEED = int(os.environ.get("WINDSITE_TEST_SEED", "1"))


class Edits:
    """Each method makes one random edit, which a fresh run would notice or mend."""

    def __init__(self, folder, rng, stack):
        self._folder, self._rng, self._stack = folder, rng, stack

    def _replace(self, pattern, old, new):
        """Keeps the file's time, as a copy from a backup does."""
        (path,) = self._folder.glob(pattern)
        status, (text, count) = path.stat(), re.subn(old, new, path.read_text(), count=1)
        assert count
        path.write_text(text)
        os.utime(path, ns=(status.st_atime_ns, status.st_mtime_ns))

    def records(self):
        name, station = self._rng.choice([("data/a.csv", "A"), ("data/b.csv", "B"), ("reference.csv", "A")])
        write_records(self._folder / name, station, c=self._rng.uniform(4, 9), years=self._rng.choice([1, 2]))

    def file_of_records(self):
        if self._rng.random() < 0.5:
            (self._folder / "data" / "b.csv").rename(self._folder / "data" / "0.csv")
        else:
            write_records(self._folder / "data" / "c.csv", "A", start=2018)

    def dwd_history(self):
        self._replace("dwd/Metadaten_*", "7;10;", f"7;{self._rng.randint(15, 40)};")

    def small_table(self):
        self._replace(
            *self._rng.choice(
                [
                    ("stations.csv", "52.3,10.1,80", "52.4,10.1,90"),
                    ("published.csv", "6.1", "8.1"),
                    ("curve.csv", "8,600", "8,900"),
                ]
            )
        )

    def cleaning_log(self):
        self._replace("cleaning.csv", "2019-02-01", f"2019-02-{self._rng.randint(10, 28)}")

    def setting(self):
        self._replace("study.toml", "hub_height_m = 80", f"hub_height_m = {self._rng.randint(90, 120)}")

    def world_file(self):
        self._replace("layers/forest.pgw", "9.525", f"9.{self._rng.randint(6, 8)}25")

    def raster_header(self):
        self._replace("layers/marsh.hdr", r"(ULXMAP +)9\.5", rf"\g<1>9.{self._rng.randint(6, 8)}")

    def geopackage_log(self):
        """As QGIS edits: the change stays in the -wal file while the project is open."""
        path = self._folder / "layers" / "parks.gpkg"
        editor = self._stack.enter_context(closing(sqlite3.connect(path, isolation_level=None)))
        before = path.read_bytes()
        editor.execute("DELETE FROM parks WHERE fid = ?", [self._rng.randint(1, 3)])
        assert path.read_bytes() == before

    def output_deleted(self):
        self._rng.choice(sorted(self._folder.glob("output/maps/*.tif"))).unlink()

    def output_overwritten(self):
        path = self._rng.choice(sorted(self._folder.glob("output/maps/*.tif")))
        path.write_bytes(path.read_bytes()[::-1])

    def report_edited(self):
        self._replace("output/report.html", "Simulated valley", "Another  valley")


def everything(stored):
    """The views, the rasters, the names of the other files, and whether the report is the study's."""
    files = sorted(stored.folder.glob("maps/*"))
    return stored.results() | {
        "maps": {file.name: file.read_bytes() if file.suffix == ".tif" else None for file in files},
        "report": (stored.folder / "report.html").read_text(encoding="utf-8").count("Simulated valley"),
    }


def test_after_each_random_edit_a_rerun_equals_a_fresh_run(tmp_path):
    """``WINDSITE_TEST_SEED`` chooses other edits, in another order."""
    rng, study = random.Random(SEED), write_valley(tmp_path / "study")
    (study.parent / "cleaning.csv").write_text("sensor,start,stop,reason\nspeed,2019-01-20,2019-02-01,iced\n")
    study.write_text(study.read_text() + '[[quality.exclusions]]\nstation_id = "A"\npath = "cleaning.csv"\n')
    with closing(sqlite3.connect(study.parent / "layers" / "parks.gpkg")) as parks:
        parks.execute("PRAGMA journal_mode = WAL")
    fresh = everything(run(study))
    names = [name for name in vars(Edits) if not name.startswith("_")]
    with ExitStack() as stack:
        edits = Edits(study.parent, rng, stack)
        for name in rng.sample(names, len(names)):
            getattr(edits, name)()
            if not name.startswith(("output", "report")):
                before, fresh = fresh, everything(run(study, tmp_path / name))
                assert {view for view in fresh if fresh[view] != before[view]} - {"run_inputs"}, name
            rerun = everything(run(study))
            assert [view for view in fresh if rerun[view] != fresh[view]] == [], name


def test_an_unchanged_study_is_not_computed_again_and_its_sidecars_are_listed(tmp_path, capsys):
    study = write_valley(tmp_path)
    run(study)
    (tmp_path / "layers" / "forest.txt").write_text("A note that GDAL does not open.")
    stored = run(study)
    assert "Nothing has changed" in capsys.readouterr().err
    assert {row["path"] for row in stored.rows("FROM run_inputs WHERE role = 'supporting'")} == {
        *(
            "stations.csv",
            "curve.csv",
            "dwd/Metadaten_Geraete_Windgeschwindigkeit_00007.txt",
            "layers/parks.gpkg",
        ),
        *(
            "layers/forest.png",
            "layers/forest.pgw",
            "layers/marsh.bil",
            "layers/marsh.hdr",
            "layers/marsh.prj",
        ),
    }


@pytest.mark.parametrize("pattern", ["*.css", "*.js", "*.html", "*.toml", "*.sql"])
def test_the_codes_hash_covers_every_kind_of_file_in_the_package(pattern, tmp_path, monkeypatch):
    original = next(Path(windsite.__file__).parent.rglob(pattern))
    monkeypatch.setattr(_version, "__file__", str(tmp_path / "_version.py"))
    copy = Path(shutil.copy(original, tmp_path))
    before = _version.code_hash.__wrapped__()
    copy.write_bytes(copy.read_bytes() + b" ")
    assert _version.code_hash.__wrapped__() != before


def project_valley(folder):
    """Returns a function that writes the study with a target, a price and a weight, and gives its path."""
    study = write_valley(folder)
    text = study.read_text().replace('"curve.csv"', '"curve.csv"\nrotor_diameter_m = 80')

    def write(target_mw=6, capital_per_kw=1100, weight=3):
        study.write_text(
            f"{text}[projects]\nmax_mw = 3\ntarget_mw = {target_mw}\n"
            f"[energy.costs]\ncapital_per_kw = {capital_per_kw}\n"
            f"[ranking.weights]\ncost_per_mwh = {weight}\ncapacity_factor = 1\n"
        )
        return study

    return write


def rerun_and_kept_stages(study, capsys):
    capsys.readouterr()
    rerun = run(study, until="ranking")
    return rerun, re.findall(r"(\w+): its inputs are unchanged", capsys.readouterr().err)


def test_new_costs_keep_the_land_and_the_wind_and_give_what_a_fresh_run_gives(tmp_path, capsys):
    write = project_valley(tmp_path / "study")
    run(write(), until="ranking")
    study = write(target_mw=3, capital_per_kw=1400)
    rerun, kept = rerun_and_kept_stages(study, capsys)
    assert kept == ["land", "wind_map", "candidates"]
    assert rerun.value("SELECT count(*) FROM map_cells WHERE candidate_id IS NOT NULL") > 0
    assert rerun.results() == run(study, tmp_path / "fresh", until="ranking").results()

    (scenario := study.with_name("dear.toml")).write_text(
        'extends = "study.toml"\n[projects]\ntarget_mw = 4\n'
    )
    (land,) = rerun.folder.glob(".windsite/kept/land-*")
    land.write_bytes(land.read_bytes() + b"!")
    assert rerun_and_kept_stages(scenario, capsys)[1] == ["wind_map", "candidates"]


def test_new_prices_assess_no_station_again_unless_they_can_change_its_best_turbine(tmp_path):
    study = write_valley(tmp_path)
    text = study.read_text() + '[[energy.power_curves]]\nname = "Twin"\npath = "curve.csv"\n'

    def priced(costs):
        study.write_text(text + costs)
        stored = run(study, until="energy")
        return stored, stored.value("SELECT arg_max(stations_assessed, run_number) FROM runs")

    _, stations = priced("")
    costs = "[energy.costs]\ncapital_per_kw = 1000\noperating_per_kw_year = 30\ndiscount_rate = 0\n"
    stored, assessed = priced(costs)
    yearly = "SELECT cost_per_mwh * net_energy_mwh / rated_power_kw AS cost "
    yearly += "FROM energy_yields JOIN turbines USING (turbine)"
    assert assessed == 0 < stations
    assert [row["cost"] for row in stored.rows(yearly)] == pytest.approx([1000 / 20 + 30] * 2 * stations)
    assert stored.results() == run(study, tmp_path / "fresh", until="energy").results()

    stored, assessed = priced(costs + "capital_per_kw_by_turbine = { Twin = 900 }\n")
    assert assessed == stations
    assert {row["turbine"] for row in stored.rows("FROM energy_yields WHERE best")} == {"Twin"}
    priced(costs)
    assert priced("")[0].value("SELECT count(cost_per_mwh) FROM energy_yields") == 0


def test_new_weights_keep_the_projects_their_layouts_and_the_rasters(tmp_path, capsys):
    write = project_valley(tmp_path / "study")
    folder = run(write(), until="ranking").folder
    layouts, raster = set(folder.glob(".windsite/kept/layout-*")), folder / "maps" / "mean_speed_ms.tif"
    drawn_at = raster.stat().st_mtime_ns
    study = write(weight=9)
    rerun, kept = rerun_and_kept_stages(study, capsys)
    assert kept == ["land", "wind_map", "candidates", "projects"]
    assert rerun.value("SELECT weight FROM criteria WHERE criterion = 'cost_per_mwh'") == pytest.approx(0.9)
    assert rerun.results() == run(study, tmp_path / "fresh", until="ranking").results()
    assert raster.stat().st_mtime_ns == drawn_at
    assert layouts and set(folder.glob(".windsite/kept/layout-*")) == layouts


def test_a_stages_new_result_replaces_its_old_one_and_a_run_without_a_map_keeps_none(tmp_path):
    def kept_after(*keys):
        kept = KeptResults([tmp_path], {}, tmp_path)
        for key in keys:
            kept.keep(key, 1)
        kept.drop_others()
        return sorted(path.stem for path in tmp_path.glob(".windsite/kept/*"))

    (tmp_path / ".windsite").mkdir()
    kept_after("land-1", "layout-1")
    assert kept_after("land-2") == ["land-2", "layout-1"]
    assert kept_after() == []


def test_a_result_that_another_user_kept_is_never_loaded(tmp_path, monkeypatch):
    def kept_by(user):
        monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / user))
        return KeptResults([tmp_path], {}, tmp_path)

    (tmp_path / ".windsite").mkdir()
    kept_by("author").keep("land-1", [1, 2])
    assert kept_by("author").find("land-1") == [1, 2]
    assert kept_by("reader").find("land-1") is None
