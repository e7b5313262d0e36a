import { deflateSync } from "node:zlib";

/**
 * A TIFF of doubles with no position, written from the format's definition. Each band is an array of
 * rows. `declared` overrides its size, and `isSparse` leaves out every strip. `more` has further
 * tags, and `next` is the pointer to a next directory.
 */
export function tiffOf(
  bands,
  {
    rowsPerStrip = bands[0].length,
    isDeflated = false,
    declared = [bands[0].length, bands[0][0].length],
    isSparse = false,
    more = {},
    next = 0,
  } = {},
) {
  const strips = bands.flatMap((rows) =>
    Array.from({ length: Math.ceil(declared[0] / rowsPerStrip) }, (_, k) => {
      const bytes = Buffer.from(
        new Float64Array(
          isSparse ? [] : rows.slice(k * rowsPerStrip, (k + 1) * rowsPerStrip).flat(),
        ).buffer,
      );
      return isDeflated && !isSparse ? deflateSync(bytes, { level: 1 }) : bytes;
    }),
  );
  let end = 8;
  const offsets = strips.map(({ length }) => (end += length) - length);
  const tags = Object.entries({
    256: [declared[1]],
    257: [declared[0]],
    258: [64],
    259: [isDeflated ? 8 : 1],
    273: offsets,
    277: [bands.length],
    278: [rowsPerStrip],
    279: strips.map(({ length }) => length),
    284: [2],
    339: [3],
    ...more,
  });
  const longs = (values) => Buffer.from(Uint32Array.from(values).buffer);
  const isDouble = (tag) => ["33550", "33922", "34264"].includes(tag);
  const bytesOf = ([tag, values]) =>
    isDouble(tag) ? Buffer.from(Float64Array.from(values).buffer) : longs(values);
  let beyond = end + 2 + 12 * tags.length + 4;
  const entries = tags.map(([tag, values]) => {
    const { length } = bytesOf([tag, values]);
    return longs([
      Number(tag) + ((isDouble(tag) ? 12 : 4) << 16),
      values.length,
      values.length > 1 ? (beyond += length) - length : values[0],
    ]);
  });
  const lists = tags.filter(([, values]) => values.length > 1).map(bytesOf);
  return Buffer.concat([
    Buffer.from("II*\0"),
    longs([end]),
    ...strips,
    Buffer.of(tags.length, 0),
    ...entries,
    longs([next]),
    ...lists,
  ]);
}
