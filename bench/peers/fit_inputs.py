"""Writes an input of the `fit` benchmark: z = 10 + 2 a - b + errors that are not separable.

Usage: fit_inputs.py KIND SIDE STEM. KIND is csv, or a raster's: float, integer, cloud, coast or scattered.
A raster is three deflated GeoTIFFs, STEM-z.tif, STEM-a.tif and STEM-b.tif. With integer,
STEM-cloudy.tif is z under 30% cloud.
"""

import sys

import numpy as np
import pandas as pd
from osgeo import gdal
from scipy import ndimage, signal

kind, side, stem = sys.argv[1], int(sys.argv[2]), sys.argv[3]
random = np.random.default_rng(2012)
NODATA = -32768


def field(*phis):
    values = random.standard_normal((side, side), dtype=np.float32)
    for axis, phi in enumerate(phis):
        values = signal.lfilter(*map(np.float32, ([np.sqrt(1 - phi**2)], [1, -phi])), values, axis)
    return values


def mask():
    if kind == "scattered":
        return random.random((side, side)) < 0.1
    if kind != "coast":
        coarse = ndimage.gaussian_filter(random.standard_normal((250, 250)), 4)
        height = ndimage.zoom(coarse.astype(np.float32), side / 250, order=1)
        return height > np.quantile(height, 0.7)
    turn = 2 * np.pi * np.arange(side)[:, None] / side
    shore = 0.7 + 0.12 * np.sin(turn) + 0.04 * np.sin(7 * turn) + 0.01 * np.sin(31 * turn)
    return np.arange(side) / side > shore


layers = {"a": field(0.95, 0.95), "b": field()}
if kind == "integer":
    layers = {name: np.round(5000 + 500 * values) for name, values in layers.items()}
errors = field(0.7, 0.5) + field() / 2
layers["z"] = 10 + 2 * layers["a"] - layers["b"] + errors * (100 if kind == "integer" else 1)

if kind == "csv":
    row, col = np.indices((side, side)).reshape(2, -1) + 1
    table = pd.DataFrame({"row": row, "col": col, **{k: v.ravel() for k, v in layers.items()}})
    table.to_csv(f"{stem}.csv", index=False, float_format="%.5f")
    sys.exit()
if kind in ("cloud", "coast", "scattered"):
    layers["z"][mask()] = np.nan
if kind == "integer":
    layers["cloudy"] = np.where(mask(), np.float32(NODATA), layers["z"])
for name, values in layers.items():
    number = gdal.GDT_Int16 if kind == "integer" else gdal.GDT_Float32
    options = ["COMPRESS=DEFLATE", "TILED=YES", "ZLEVEL=1"]
    file = gdal.GetDriverByName("GTiff").Create(f"{stem}-{name}.tif", side, side, 1, number, options)
    file.SetGeoTransform([500_000, 10, 0, 5_000_000, 0, -10])
    if name == "cloudy":
        file.GetRasterBand(1).SetNoDataValue(NODATA)
    file.GetRasterBand(1).WriteArray(values)
    file = None
