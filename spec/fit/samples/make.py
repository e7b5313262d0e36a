"""Has GDAL write the small rasters of this folder, whose values encodings.test.ts knows by formula.

Usage: make.py FOLDER
"""

import os
import sys

import numpy as np
from osgeo import gdal

os.chdir(sys.argv[1])
row, col = np.indices((18, 20))
VALUES = (7 * row + col * col) % 50 + 1
GAPS = (row + 2 * col) % 9 == 0
TILES = "TILED=YES BLOCKXSIZE=16 BLOCKYSIZE=16"
PLACE = [1000, 10, 0, 5000, 0, -10]


def create(name, kind, options, layers, place=PLACE):
    driver = gdal.GetDriverByName("GTiff")
    file = driver.Create(f"{name}.tif", 20, 18, len(layers), gdal.GetDataTypeByName(kind), options.split())
    file.SetGeoTransform(place)
    for k, layer in enumerate(layers):
        file.GetRasterBand(k + 1).WriteArray(layer)
    return file


for name, kind, options in [
    ("lzw-big-endian", "Int16", "COMPRESS=LZW PREDICTOR=2 ENDIANNESS=BIG"),
    ("packbits", "UInt32", "COMPRESS=PACKBITS BIGTIFF=YES"),
    ("float-predictor", "Float32", f"COMPRESS=DEFLATE PREDICTOR=3 {TILES}"),
    ("double-differences", "Float64", "COMPRESS=ZSTD PREDICTOR=2"),
    ("twelve-bits", "UInt16", "NBITS=12"),
    ("three-bytes", "UInt32", "NBITS=24 ENDIANNESS=BIG COMPRESS=LZW"),
    ("half-floats", "Float32", "NBITS=16 COMPRESS=DEFLATE"),
    ("long", "Int64", "COMPRESS=DEFLATE INTERLEAVE=BAND"),
    ("lerc", "Int32", "COMPRESS=LERC_DEFLATE"),
    ("lzma", "Byte", "COMPRESS=LZMA"),
]:
    create(name, kind, options, [VALUES, 2 * VALUES])
create("webp", "Byte", "COMPRESS=WEBP WEBP_LOSSLESS=YES", [VALUES, 2 * VALUES, VALUES])
for colours in ("RGB", "YCBCR"):
    flat = [np.full(VALUES.shape, level) for level in (200, 55, 90)]
    create(f"jpeg-{colours.lower()}", "Byte", f"COMPRESS=JPEG PHOTOMETRIC={colours} JPEG_QUALITY=100", flat)

SMALL = "COMPRESS=DEFLATE"
create("gaps-lerc", "Float32", f"COMPRESS=LERC_ZSTD {TILES}", [np.where(GAPS, np.nan, VALUES)])
create("gaps-alpha", "Byte", f"{SMALL} ALPHA=YES", [VALUES, 255 * ~GAPS])
create("gaps-lerc-alpha", "Byte", "COMPRESS=LERC ALPHA=YES", [VALUES, 255 * ~GAPS])
create("gaps-colour", "Byte", SMALL, [VALUES * ~GAPS, 0 * VALUES]).SetMetadataItem("NODATA_VALUES", "0 0")
for name, inside in (("gaps-internal", "YES"), ("gaps-msk", "NO")):
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", inside)
    file = create(name, "Byte", SMALL, [VALUES])
    file.CreateMaskBand(gdal.GMF_PER_DATASET)
    file.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~GAPS)
for name, options, layer in [
    ("gaps-scaled", SMALL, np.where(GAPS, -np.inf, 4 * (VALUES + 3))),
    ("gaps-aux", f"{SMALL} PROFILE=BASELINE", np.where(GAPS, -np.inf, 4 * (VALUES + 3))),
]:
    file = create(name, "Float32", options, [layer])
    band = file.GetRasterBand(1)
    band.SetNoDataValue(-np.inf)
    band.SetScale(0.25)
    band.SetOffset(-3)
    band.SetDescription("R&D")
    band.SetMetadataItem("scale", "1000")
file = create("sparse", "Float32", f"{SMALL} {TILES} SPARSE_OK=YES", [VALUES[:16]])
file.GetRasterBand(1).SetNoDataValue(np.nan)
create("south-up", "Byte", SMALL, [VALUES[::-1]], [1000, 10, 0, 4820, 0, 10])
band = file = None
