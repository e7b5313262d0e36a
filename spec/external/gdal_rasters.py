"""Has GDAL write rasters of many kinds, and say how it reads each one.

Usage: gdal_rasters.py FOLDER COUNT SEED. For each raster it writes NAME.values, every band as
doubles with NaN where GDAL's mask is 0, and it prints a list of what it made as JSON.
"""

import json
import sys

import numpy as np
from osgeo import gdal, gdal_array

gdal.UseExceptions()
gdal.PushErrorHandler("CPLQuietErrorHandler")
folder, count = sys.argv[1], int(sys.argv[2])
random = np.random.default_rng(int(sys.argv[3]))
TYPES = ["Byte", "UInt16", "Int16", "UInt32", "Int32", "UInt64", "Int64", "Float32", "Float64"]
CODECS = "NONE LZW DEFLATE PACKBITS ZSTD LERC LERC_DEFLATE LERC_ZSTD JPEG WEBP LZMA".split()
MASKS = "none nodata nodata sparse alpha internal msk aux colour nan".split()
PLACES = "none tags point south world aux".split()


def pick(*choices):
    return choices[random.integers(len(choices))]


def encoding(codec, mask):
    """The type, the number of bands and the options, among those that the codec takes."""
    kind, bands, options = pick(*TYPES), pick(1, 1, 2, 3, 5), [f"COMPRESS={codec}"]
    if "LERC" in codec:
        kind = kind.replace("Int64", "Int32")
    if mask == "alpha":
        kind, bands = pick("Byte", "UInt16"), pick(2, 4)
    if mask == "nan":
        kind = pick("Float32", "Float64")
    if codec in ("JPEG", "WEBP"):
        kind, bands = "Byte", 4 if mask == "alpha" else pick(1, 3) if codec == "JPEG" else 3
    if codec != "WEBP":
        options.append("INTERLEAVE=" + pick("PIXEL", "BAND"))
    if codec == "JPEG" and bands == 3 and "INTERLEAVE=PIXEL" in options:
        options.append("PHOTOMETRIC=" + pick("RGB", "YCBCR"))
    if codec == "WEBP":
        options.append("WEBP_LOSSLESS=" + pick("YES", "NO"))
    if mask == "alpha":
        options += ["ALPHA=YES", "PHOTOMETRIC=" + ("RGB" if bands == 4 else "MINISBLACK")]
    odd = {"Byte": (1, 2, 7), "UInt16": (9, 12), "UInt32": (17, 24, 31), "Float32": (16,)}
    if codec in CODECS[:5] and kind in odd and mask != "alpha" and random.random() < 0.3:
        options.append(f"NBITS={pick(*odd[kind])}")
    elif codec in ("LZW", "DEFLATE", "ZSTD"):
        options.append(f"PREDICTOR={pick(1, 2, 3) if 'Float' in kind else pick(1, 2)}")
    elif codec in CODECS[:5] and kind == "Byte" and mask != "alpha" and random.random() < 0.3:
        options.append("PIXELTYPE=SIGNEDBYTE")
    layout = pick([], ["BLOCKYSIZE=16"], ["TILED=YES", "BLOCKXSIZE=16", f"BLOCKYSIZE={pick(16, 32)}"])
    options += layout + [f"BIGTIFF={pick('YES', 'NO')}", f"ENDIANNESS={pick('LITTLE', 'BIG')}"]
    return kind, bands, options


def values_of(kind, options, shape):
    dtype = gdal_array.GDALTypeCodeToNumericTypeCode(gdal.GetDataTypeByName(kind))
    if "Float" in kind:
        return (100 * random.standard_normal(shape)).astype(dtype)
    bits = [int(each[6:]) for each in options if each.startswith("NBITS")]
    info = np.iinfo(dtype)
    top = min(2 ** bits[0] - 1 if bits else info.max, 2**52)
    return random.integers(max(info.min, -(2**52)), top, shape, endpoint=True).astype(dtype)


def write(path, codec, mask, place):
    kind, bands, options = encoding(codec, mask)
    rows, cols = int(random.integers(17, 45)), int(random.integers(17, 45))
    values = values_of(kind, options, (bands, rows, cols))
    gaps = random.random((rows, cols)) < 0.2
    nodata = pick(-9999, np.nan, -np.inf, float(np.finfo("f").min), 0.1) if "Float" in kind else pick(0, 1)
    if mask in ("nodata", "aux", "colour"):
        values[:, gaps] = 1 if mask == "colour" else nodata
    if mask == "nan" and "Float" in kind:
        values[:, gaps] = np.nan
    if mask == "alpha":
        values[-1][gaps] = 0
    if mask == "sparse":
        options.append("SPARSE_OK=YES")
    gdal.SetConfigOption("GDAL_TIFF_INTERNAL_MASK", "YES" if mask == "internal" else "NO")
    options += {"world": ["PROFILE=BASELINE", "TFW=YES"], "aux": ["PROFILE=BASELINE"]}.get(place, [])
    file = gdal.GetDriverByName("GTiff").Create(path, cols, rows, bands, gdal.GetDataTypeByName(kind), options)
    if place == "point":
        file.SetMetadataItem("AREA_OR_POINT", "Point")
    if place != "none":
        file.SetGeoTransform([512_345.5, 2.5, 0, 4_100_000.25, 0, 30 if place == "south" else -30])
    if mask == "colour":
        file.SetMetadataItem("NODATA_VALUES", " ".join(["1"] * bands))
    for k in range(bands):
        band = file.GetRasterBand(k + 1)
        if mask == "nodata" or (mask == "sparse" and (cols % 3 > 0)):
            band.SetNoDataValue(nodata)
        if random.random() < 0.3:
            band.SetScale(0.25 * (k + 1))
            band.SetOffset(-3)
        band.SetMetadataItem("scale", "1000")
        band.WriteArray(values[k, :16] if mask == "sparse" else values[k])
    if mask in ("internal", "msk"):
        file.CreateMaskBand(gdal.GMF_PER_DATASET)
        file.GetRasterBand(1).GetMaskBand().WriteArray(255 * ~gaps)
    if codec not in ("JPEG", "WEBP") and random.random() < 0.2:
        file.BuildOverviews("NEAREST", [2])
    band = file = None
    if mask == "aux":
        # What is set on a file that is open for reading goes to its .aux.xml.
        file = gdal.Open(path)
        for k in range(bands):
            file.GetRasterBand(k + 1).SetNoDataValue(nodata)
            file.GetRasterBand(k + 1).SetScale(2)
    return f"{kind} x {bands}, mask {mask}, place {place}, " + " ".join(options)


def read(path):
    file, layers = gdal.Open(path), []
    for k in range(file.RasterCount):
        band = file.GetRasterBand(k + 1)
        values = band.ReadAsArray().astype(float) * (band.GetScale() or 1) + (band.GetOffset() or 0)
        layers.append(np.where(band.GetMaskBand().ReadAsArray() == 0, np.nan, values))
    np.array(layers).tofile(f"{path}.values")
    return {"bands": file.RasterCount, "cols": file.RasterXSize, "transform": file.GetGeoTransform(can_return_null=True)}


made = []
for k in range(count):
    path = f"{folder}/raster{k}.tif"
    try:
        kind = write(path, CODECS[k % len(CODECS)], MASKS[k % len(MASKS)], pick(*PLACES))
        made.append({"path": path, "kind": kind, **read(path)})
    except RuntimeError:
        continue  # GDAL itself has no such combination.
print(json.dumps(made))
