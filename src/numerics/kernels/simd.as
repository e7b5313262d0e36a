// The kernels of kernels.ts in AssemblyScript, two doubles at a time. plain.ts is their twin.
// `npm run kernels` compiles this file into compiled.ts. Places count doubles from the heap's start.

@inline function bytes(place: i32): usize { return <usize>place << 3; }
@inline function add(a: v128, b: v128): v128 { return f64x2.add(a, b); }
@inline function sub(a: v128, b: v128): v128 { return f64x2.sub(a, b); }
@inline function mul(a: v128, b: v128): v128 { return f64x2.mul(a, b); }

@inline function lanes(sum: v128): f64 { return f64x2.extract_lane(sum, 0) + f64x2.extract_lane(sum, 1); }
@inline function total(a: v128, b: v128, c: v128, d: v128): f64 { return lanes(add(add(a, b), add(c, d))); }

export function stencil(to: i32, from: i32, taps: i32, count: i32, length: i32): void {
  const lastTap = bytes(taps + 2 * count);
  for (let out = bytes(to), at = bytes(from); out < bytes(to + length); out += 64, at += 64) {
    let sum0 = f64x2.splat(0), sum1 = sum0, sum2 = sum0, sum3 = sum0;
    for (let tap = bytes(taps); tap < lastTap; tap += 16) {
      const weight = v128.load_splat<f64>(tap);
      const source = at + bytes(load<i32>(tap, 8));
      sum0 = add(sum0, mul(weight, v128.load(source)));
      sum1 = add(sum1, mul(weight, v128.load(source, 16)));
      sum2 = add(sum2, mul(weight, v128.load(source, 32)));
      sum3 = add(sum3, mul(weight, v128.load(source, 48)));
    }
    v128.store(out, sum0);
    v128.store(out, sum1, 16);
    v128.store(out, sum2, 32);
    v128.store(out, sum3, 48);
  }
}

@inline function lagged(now: v128, once: v128, twice: v128, first: v128, second: v128): v128 {
  return add(add(now, mul(first, once)), mul(second, twice));
}

export function filterBoth(to: i32, from: i32, up: i32, twoUp: i32, a1: f64, a2: f64, b1: f64, b2: f64, length: i32): void {
  const down1 = f64x2.splat(a1), down2 = f64x2.splat(a2), across1 = f64x2.splat(b1), across2 = f64x2.splat(b2);
  let a = bytes(from), b = bytes(up), c = bytes(twoUp), last = f64x2.splat(0);
  for (let out = bytes(to); out < bytes(to + length); out += 64, a += 64, b += 64, c += 64) {
    const part0 = lagged(v128.load(a), v128.load(b), v128.load(c), down1, down2);
    const part1 = lagged(v128.load(a, 16), v128.load(b, 16), v128.load(c, 16), down1, down2);
    const part2 = lagged(v128.load(a, 32), v128.load(b, 32), v128.load(c, 32), down1, down2);
    const part3 = lagged(v128.load(a, 48), v128.load(b, 48), v128.load(c, 48), down1, down2);
    v128.store(out, lagged(part0, f64x2.shuffle(last, part0, 1, 2), last, across1, across2));
    v128.store(out, lagged(part1, f64x2.shuffle(part0, part1, 1, 2), part0, across1, across2), 16);
    v128.store(out, lagged(part2, f64x2.shuffle(part1, part2, 1, 2), part1, across1, across2), 32);
    v128.store(out, lagged(part3, f64x2.shuffle(part2, part3, 1, 2), part2, across1, across2), 48);
    last = part3;
  }
}

export function filterCells(to: i32, toPitch: i32, from: i32, fromPitch: i32, width: i32, list: i32, count: i32, shifts: i32, pairs: i32): void {
  const lastShift = bytes(shifts) + 4 * pairs;
  // Four columns share each weight. Past the last column it is repeated.
  for (let j = 0; j < width; j += 4) {
    const b = min(1, width - 1 - j), c = min(2, width - 1 - j), d = min(3, width - 1 - j);
    const second = bytes(b * fromPitch), third = bytes(c * fromPitch), fourth = bytes(d * fromPitch);
    for (let entry = bytes(list); entry < bytes(list + count); entry += 8) {
      const cell = load<i32>(entry), centre = bytes(from + j * fromPitch + cell), out = to + j * toPitch + cell;
      let sum0 = f64x2.splat(0), sum1 = sum0, sum2 = sum0, sum3 = sum0;
      for (let shift = bytes(shifts), at = bytes(load<i32>(entry, 4)); shift < lastShift; shift += 4, at += 16) {
        const weights = v128.load(at), source = centre + bytes(load<i32>(shift));
        sum0 = add(sum0, mul(weights, v128.load(source)));
        sum1 = add(sum1, mul(weights, v128.load(source + second)));
        sum2 = add(sum2, mul(weights, v128.load(source + third)));
        sum3 = add(sum3, mul(weights, v128.load(source + fourth)));
      }
      store<f64>(bytes(out), lanes(sum0));
      store<f64>(bytes(out + b * toPitch), lanes(sum1));
      store<f64>(bytes(out + c * toPitch), lanes(sum2));
      store<f64>(bytes(out + d * toPitch), lanes(sum3));
    }
  }
}

export function transpose(to: i32, from: i32, rows: i32, cols: i32): void {
  // Eight rows at a time fill whole cache lines of the result.
  for (let top = 0; top < rows; top += 8) {
    for (let c = 0; c < cols; c += 2) {
      let at = bytes(from + top * cols + c), out = bytes(to + c * rows + top);
      for (const end = out + 64; out < end; out += 16, at += bytes(2 * cols)) {
        const upper = v128.load(at), lower = v128.load(at + bytes(cols));
        v128.store(out, f64x2.shuffle(upper, lower, 0, 2));
        v128.store(out + bytes(rows), f64x2.shuffle(upper, lower, 1, 3));
      }
    }
  }
}

export function dot(first: i32, second: i32, length: i32): f64 {
  let sum0 = f64x2.splat(0), sum1 = sum0, sum2 = sum0, sum3 = sum0;
  for (let a = bytes(first), b = bytes(second); a < bytes(first + length); a += 64, b += 64) {
    sum0 = add(sum0, mul(v128.load(a), v128.load(b)));
    sum1 = add(sum1, mul(v128.load(a, 16), v128.load(b, 16)));
    sum2 = add(sum2, mul(v128.load(a, 32), v128.load(b, 32)));
    sum3 = add(sum3, mul(v128.load(a, 48), v128.load(b, 48)));
  }
  return total(sum0, sum1, sum2, sum3);
}

export function reflect(column: i32, pivot: i32, next: i32, factor: f64, length: i32): f64 {
  const scale = f64x2.splat(factor);
  let sum0 = f64x2.splat(0), sum1 = sum0, sum2 = sum0, sum3 = sum0;
  let a = bytes(column), b = bytes(pivot), c = bytes(next);
  for (; a < bytes(column + length); a += 64, b += 64, c += 64) {
    const part0 = sub(v128.load(a), mul(scale, v128.load(b)));
    const part1 = sub(v128.load(a, 16), mul(scale, v128.load(b, 16)));
    const part2 = sub(v128.load(a, 32), mul(scale, v128.load(b, 32)));
    const part3 = sub(v128.load(a, 48), mul(scale, v128.load(b, 48)));
    v128.store(a, part0);
    v128.store(a, part1, 16);
    v128.store(a, part2, 32);
    v128.store(a, part3, 48);
    sum0 = add(sum0, mul(part0, v128.load(c)));
    sum1 = add(sum1, mul(part1, v128.load(c, 16)));
    sum2 = add(sum2, mul(part2, v128.load(c, 32)));
    sum3 = add(sum3, mul(part3, v128.load(c, 48)));
  }
  return total(sum0, sum1, sum2, sum3);
}

/** Stores (re + i im) times the twiddle factor at `twiddle`. */
@inline function turn(to: usize, re: v128, im: v128, twiddle: usize): void {
  const cos = v128.load_splat<f64>(twiddle), sin = v128.load_splat<f64>(twiddle, 8);
  v128.store(to, sub(mul(re, cos), mul(im, sin)));
  v128.store(to, add(mul(re, sin), mul(im, cos)), 16);
}

export function butterflies(to: i32, from: i32, twiddles: i32, radix: i32, groups: i32, run: i32): void {
  const near = bytes(4 * run), far = near * groups;
  const half = f64x2.splat(0.5), sine = f64x2.splat(0.8660254037844386);
  for (let group = 0; group < groups; group++) {
    const step = bytes(2 * group * run);
    const first = bytes(twiddles) + step, second = first + step, third = second + step;
    let at = bytes(from) + near * group, out = bytes(to) + near * group * radix;
    for (const end = at + near; at < end; at += 32, out += 32) {
      const aRe = v128.load(at), aIm = v128.load(at, 16);
      const bRe = v128.load(at + far), bIm = v128.load(at + far, 16);
      if (radix == 4) {
        const cRe = v128.load(at + 2 * far), cIm = v128.load(at + 2 * far, 16);
        const dRe = v128.load(at + 3 * far), dIm = v128.load(at + 3 * far, 16);
        const evenRe = add(aRe, cRe), evenIm = add(aIm, cIm);
        const oddRe = add(bRe, dRe), oddIm = add(bIm, dIm);
        const restRe = sub(aRe, cRe), restIm = sub(aIm, cIm);
        const turnedRe = sub(bIm, dIm), turnedIm = sub(dRe, bRe);
        v128.store(out, add(evenRe, oddRe));
        v128.store(out, add(evenIm, oddIm), 16);
        turn(out + near, add(restRe, turnedRe), add(restIm, turnedIm), first);
        turn(out + 2 * near, sub(evenRe, oddRe), sub(evenIm, oddIm), second);
        turn(out + 3 * near, sub(restRe, turnedRe), sub(restIm, turnedIm), third);
      } else if (radix == 3) {
        const cRe = v128.load(at + 2 * far), cIm = v128.load(at + 2 * far, 16);
        const sumRe = add(bRe, cRe), sumIm = add(bIm, cIm);
        const restRe = sub(aRe, mul(half, sumRe)), restIm = sub(aIm, mul(half, sumIm));
        const turnedRe = mul(sine, sub(bIm, cIm)), turnedIm = mul(sine, sub(cRe, bRe));
        v128.store(out, add(aRe, sumRe));
        v128.store(out, add(aIm, sumIm), 16);
        turn(out + near, add(restRe, turnedRe), add(restIm, turnedIm), first);
        turn(out + 2 * near, sub(restRe, turnedRe), sub(restIm, turnedIm), second);
      } else {
        v128.store(out, add(aRe, bRe));
        v128.store(out, add(aIm, bIm), 16);
        turn(out + near, sub(aRe, bRe), sub(aIm, bIm), first);
      }
    }
  }
}
