"""Damage and limits get their true cause and a remedy, and lose nothing."""

import os
import resource
import signal
import threading
from contextlib import contextmanager

import duckdb
import numpy as np
import pandas as pd
import pytest
import shapely

from tests.tasks.maps.province import UTM, write_raster
from windsite import InputError, WindsiteError
from windsite.gis.area import Area
from windsite.gis.crs import Projection, parse_crs
from windsite.gis.grid import Grid
from windsite.gis.rasters import open_raster
from windsite.gis.writing import write_geotiffs
from windsite.study import load_study
from windsite.study.mapping import RasterFile
from windsite.warehouse import damage
from windsite.warehouse.drafts import drafting
from windsite.warehouse.queries import answering, run_query
from windsite.warehouse.reading import open_warehouse


@contextmanager
def files_of_at_most(size):
    """Stands in for a full disk."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def publish_maps(folder, *names):
    with drafting(folder, 0) as draft:
        (draft.files / "maps").mkdir()
        for name in names:
            (draft.files / "maps" / name).write_text(name)


def answer(folder, query):
    with run_query(folder, query) as (_, rows):
        return list(rows)


def test_a_damaged_block_is_never_published_again(tmp_path):
    path = tmp_path / "windsite.duckdb"
    with drafting(tmp_path, 0) as draft:
        draft.con.execute("CREATE TABLE mine AS SELECT hash(range) AS n FROM range(100000)")
    assert damage._checksums_agree(path), "Every run would read every table."
    with duckdb.connect(path, read_only=True) as con:
        ((block,),) = con.execute(
            "SELECT min(block_id) FROM pragma_storage_info('mine') WHERE block_id >= 0"
        ).fetchall()
    data = bytearray(path.read_bytes())
    data[3 * 4096 + block * 2**18 + 1000] ^= 1
    path.write_bytes(data)
    with pytest.raises(InputError, match=r"windsite\.duckdb is damaged in main\.mine.*rename it"):
        publish_maps(tmp_path)
    with pytest.raises(InputError, match=r"windsite\.duckdb is damaged.*backup"):
        answer(tmp_path, "SELECT sum(n) FROM mine")
    assert path.read_bytes() == data and answer(tmp_path, "FROM runs") == []


@pytest.mark.parametrize("content", [b"", b"[1]", None])
def test_a_lost_list_of_written_maps_is_made_again(tmp_path, content):
    publish_maps(tmp_path, "old.tif", "speed.tif")
    listing = tmp_path / "maps" / ".written.json"
    listing.unlink()
    if content is not None:
        listing.write_bytes(content)
    (tmp_path / "maps" / "mine.qgz").touch()
    publish_maps(tmp_path, "speed.tif")
    assert sorted(file.name for file in listing.parent.glob("[!.]*")) == ["mine.qgz", "speed.tif"]


def test_ctrl_c_during_a_query_is_no_crash(tmp_path, request):
    before = signal.signal(signal.SIGINT, signal.default_int_handler)  # A job in the background ignores it.
    request.addfinalizer(lambda: signal.signal(signal.SIGINT, before))
    publish_maps(tmp_path)
    endless = "SELECT count(*) FROM range(1000000000000) WHERE hash(range) = 1"
    with pytest.raises(KeyboardInterrupt), open_warehouse(tmp_path) as con:
        threading.Timer(0.3, os.kill, [os.getpid(), signal.SIGINT]).start()
        with answering(con, endless):
            pass


def test_a_disk_that_fills_during_a_map_is_not_blamed_on_the_raster(tmp_path):
    write_raster(tmp_path / "atlas.tif", lambda x, y: x)
    with open_raster(RasterFile(path=tmp_path / "atlas.tif")) as raster:
        west, south, _, _ = raster._dataset.bounds
    grid = Grid(parse_crs(UTM, ""), west, south + 30_000, 100, 300, 300)
    area = Area(Projection(grid.crs), shapely.MultiPolygon([shapely.box(*grid.bounds)]), grid)
    cells = pd.DataFrame({"area_km2": 1.0, "usable_km2": np.random.default_rng(0).random(300 * 300)})

    def read(draft):
        with open_raster(RasterFile(path=tmp_path / "atlas.tif")) as raster:
            raster.on_grid(grid, draft.scratch)

    def write(draft):
        write_geotiffs(draft.files, area, cells, {})

    for step in (read, write):
        with (
            pytest.raises(WindsiteError, match="is full"),
            drafting(tmp_path, 0) as draft,
            files_of_at_most(20_000),
        ):
            step(draft)
    assert not (tmp_path / "usable_share.tif").exists()


@pytest.mark.parametrize(
    "text",
    ["a = " + "[" * 5000 + "]" * 5000, "a = " + "{a = " * 100 + "1" + "}" * 100, "a." * 900 + "a = 1"],
    ids=["lists", "tables", "dots"],
)
def test_a_study_that_is_nested_without_end_is_refused(tmp_path, text):
    (tmp_path / "study.toml").write_text(text)
    with pytest.raises(InputError, match=r"study\.toml nests .* over 30 deep"):
        load_study(tmp_path / "study.toml")
