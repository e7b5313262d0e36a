/** Caches a pure function by the text of its arguments, and forgets all once `limit` are held. */
export function cached<A extends unknown[], R>(
  limit: number,
  compute: (...args: A) => R,
): (...args: A) => R {
  const known = new Map<string, R>();
  return (...args) => {
    const key = JSON.stringify(args);
    if (!known.has(key)) {
      if (known.size >= limit) known.clear();
      known.set(key, compute(...args));
    }
    return known.get(key) as R;
  };
}
