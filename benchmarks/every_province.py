"""Plans 500 MW in each Iranian province at 250 m, and prints its cells, seconds and peak memory.

    python benchmarks/every_province.py ../shared/data [PROVINCE ...]

Each is a whole run of the command, on the national stations, the atlas and the layers of the study of Qazvin.
Memory is that of all its processes. Exits 1 when one needs over 4 GB.
"""

import argparse
import json
import sys
import tempfile
from pathlib import Path

import duckdb
from speed import Bench

MAX_GB = 4
STUDY = """extends = '{gis}/qazvin.toml'
name = "{name}"
[map]
boundary = {{ path = '{gis}/iran-provinces.geojson', where = {{ name = "{name}" }} }}
cell_km = 0.25
covariates = false
atlas = {{ path = '{gis}/iran-atlas-100m.tif', height_m = 100 }}
[projects]
target_mw = 500
grid = '{gis}/iran-power-lines.geojson'
roads = '{gis}/iran-roads.geojson'
"""


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("data", type=Path)
    parser.add_argument("provinces", nargs="*")
    options = parser.parse_args()
    gis = options.data.absolute() / "gis"
    features = json.loads((gis / "iran-provinces.geojson").read_bytes())["features"]
    with tempfile.TemporaryDirectory() as folder:
        study, bench = Path(folder, "study.toml"), Bench(Path(folder))
        for name in options.provinces or sorted(
            {feature["properties"]["name"] for feature in features} - {None}
        ):
            study.write_text(STUDY.format(gis=gis, name=name), encoding="utf-8")
            bench.windsite(name, study)
            with duckdb.connect(bench.output / "windsite.duckdb", read_only=True) as con:
                cells, mw = con.execute(
                    "SELECT (SELECT count(*) FROM map_cells), capacity_mw FROM plan_summary"
                ).fetchone()
            print(f"  {cells:,} cells, {mw:,.0f} MW", flush=True)
    peak_gb, name = max((tries[0].peak_gb, name) for name, tries in bench.tries.items())
    print(f"The most memory of {len(bench.tries)}: {peak_gb:.2f} GB, for {name}")
    return int(peak_gb > MAX_GB)


if __name__ == "__main__":
    sys.exit(main())
