// TIFF's own two compressions. Each fills `output`, and returns the number of bytes that it made.

const [CLEAR, END, FIRST_FREE] = [256, 257, 258];

/** Codes of 9 to 12 bits, highest bit first, which widen one code early. */
export function unpackLzw(input: Uint8Array, output: Uint8Array): number {
  // A code stands for bytes that are in the output already.
  const [starts, lengths] = [new Int32Array(4096), new Int32Array(4096)];
  let [free, width, held, bits, at, made, last] = [FIRST_FREE, 9, 0, 0, 0, 0, 0];
  while (made < output.length) {
    while (bits < width && at < input.length) {
      held = (held << 8) | input[at++];
      bits += 8;
    }
    if (bits < width) break;
    const code = (held >>> (bits -= width)) & ((1 << width) - 1);
    if (code === END) break;
    if (code === CLEAR) {
      free = FIRST_FREE;
      width = 9;
      last = 0;
      continue;
    }
    if (last > 0 && free < 4096) {
      starts[free] = made - last;
      lengths[free++] = last + 1;
      if (free + 1 === 1 << width && width < 12) width++;
    }
    if (code >= free) throw new Error("its LZW data are damaged");
    last = code < CLEAR ? 1 : lengths[code];
    if (code < CLEAR) output[made] = code;
    else for (let k = 0, from = starts[code]; k < last; k++) output[made + k] = output[from + k];
    made += last;
  }
  return Math.min(made, output.length);
}

/** A count n under 128 is followed by n + 1 bytes, and one over 128 by a byte that stands 257 - n times. */
export function unpackBits(input: Uint8Array, output: Uint8Array): number {
  let made = 0;
  for (let at = 0; at < input.length - 1 && made < output.length;) {
    const count = input[at++];
    if (count > 128) output.fill(input[at++], made, (made += 257 - count));
    else if (count < 128)
      for (let k = 0; k <= count && at < input.length; k++) output[made++] = input[at++];
  }
  return Math.min(made, output.length);
}
