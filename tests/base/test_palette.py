"""The candidates' colours, as colour-blind readers see them."""

from itertools import combinations, product

import numpy as np
import pytest

from omp.base.palette import ANCHOVY, CANDIDATES, SOUTH, THRESHOLD, WEST

# Machado, Oliveira and Fernandes (2009), at full severity, on linear RGB.
SIGHT = {
    "normal": np.eye(3),
    "protanopia": [[0.152, 1.053, -0.205], [0.115, 0.786, 0.099], [-0.004, -0.048, 1.052]],
    "deuteranopia": [[0.367, 0.861, -0.228], [0.280, 0.673, 0.047], [-0.012, 0.043, 0.969]],
    "tritanopia": [[1.256, -0.077, -0.179], [-0.078, 0.931, 0.148], [0.005, 0.691, 0.304]],
}
TO_XYZ = np.array([[0.4124, 0.3576, 0.1805], [0.2126, 0.7152, 0.0722], [0.0193, 0.1192, 0.9505]])


def cielab(colour, sight):
    rgb = np.array(list(bytes.fromhex(colour[1:]))) / 255
    linear = np.where(rgb > 0.04045, ((rgb + 0.055) / 1.055) ** 2.4, rgb / 12.92)
    xyz = TO_XYZ @ np.clip(SIGHT[sight] @ linear, 0, 1) / TO_XYZ.sum(1)
    x, y, z = np.where(xyz > 0.008856, np.cbrt(xyz), 7.787 * xyz + 16 / 116)
    return np.array([116 * y - 16, 500 * (x - y), 200 * (y - z)])


def nearest(pairs, sight):
    return min(np.linalg.norm(cielab(one, sight) - cielab(other, sight)) for one, other in pairs)


@pytest.mark.parametrize("sight", SIGHT)
def test_eight_candidates_can_be_told_apart_and_from_the_series(sight):
    assert len(CANDIDATES) == 8
    assert nearest(combinations(CANDIDATES, 2), sight) > 25
    reserved = product(CANDIDATES, (WEST, SOUTH, ANCHOVY, THRESHOLD))
    assert nearest(reserved, sight) > (25 if sight == "normal" else 10)
