"""The cells' degrees come from a lattice, and must agree with PROJ's for each cell."""

import numpy as np
import pytest
import shapely
from pyproj import Geod, Transformer

from windsite.gis.area import Area
from windsite.gis.crs import Projection
from windsite.gis.grid import Grid


@pytest.mark.parametrize(("longitude", "latitude"), [(54, 32), (179.9, -17), (25, 71)])
def test_each_centre_is_true_to_a_third_of_a_metre(longitude, latitude):
    projection = Projection.around(np.array([longitude]), np.array([latitude]))
    boundary = shapely.MultiPolygon([shapely.Point(0, 0).buffer(30_000)])
    area = Area(projection, boundary, Grid.covering(projection.crs, boundary.bounds, 250))
    exact = Transformer.from_crs(projection.crs, 4326, always_xy=True).transform(*area.centres().T)
    assert Geod(ellps="WGS84").inv(*area.centres_in_degrees(), *exact)[2].max() < 0.33
