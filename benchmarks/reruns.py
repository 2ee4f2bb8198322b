"""A whole project run of the simulated province of maps.py, and its reruns after a change of costs, target or weights.

    python benchmarks/reruns.py [--cells N] [--repeats N]

Each is the command from its start to its exit, on the temporary server. Memory is that of all its processes.
The ratios are of the medians.
"""

import argparse
import tempfile
from pathlib import Path

from maps import prepare
from speed import Bench

PROJECTS = """
[projects]
target_mw = {target_mw}
grid = "lines.gpkg"
roads = "roads.gpkg"
[energy.costs]
capital_per_kw = {capital_per_kw}
[ranking.weights]
cost_per_mwh = {cost_weight}
capacity_factor = 1
road_km = 0
"""
FIRST = {"target_mw": 500, "capital_per_kw": 1100, "cost_weight": 3}
CHANGES = {"costs": {"capital_per_kw": 1400}, "target": {"target_mw": 400}, "weights": {"cost_weight": 9}}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cells", type=int, default=1_600_000)
    parser.add_argument("--repeats", type=int, default=3)
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as name:
        prepare(Path(name), options.cells)
        study, bench = Path(name, "study.toml"), Bench(Path(name))
        province = study.read_text()
        for _ in range(options.repeats):
            values = dict(FIRST)
            for label, change in {"whole run": {}, **CHANGES}.items():
                values |= change
                study.write_text(province + PROJECTS.format(**values))
                bench.windsite(label, study, fresh=not change)
    for label in CHANGES:
        print(f"Other {label} / whole run: {bench.seconds(label) / bench.seconds('whole run'):.2f}")


if __name__ == "__main__":
    main()
