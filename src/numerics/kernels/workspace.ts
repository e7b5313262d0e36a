import { COMPILED } from "./compiled.js";
import type { Kernels, Workspace } from "./kernels.js";
import { plainWorkspace } from "./plain.js";

/** The doubles in the shared heap. Pages that are never touched take no memory. */
export const SHARED_SIZE = 2 ** 23;
/** Every heap ends in this many more, which are no scratch: they last until its `keeper` changes. */
export const KEPT_SIZE = 3 * 2 ** 20;
const DOUBLES_IN_A_PAGE = 2 ** 13;

/** Throws where there is no WebAssembly with SIMD, or no address space for it. */
export function simdWorkspace(size: number): Workspace {
  const memory = new WebAssembly.Memory({ initial: Math.ceil(size / DOUBLES_IN_A_PAGE) });
  const code = new WebAssembly.Module(
    Uint8Array.from(atob(COMPILED), (letter) => letter.charCodeAt(0)),
  );
  const kernels = new WebAssembly.Instance(code, { env: { memory } }).exports as Kernels;
  return {
    ...kernels,
    heap: new Float64Array(memory.buffer),
    words: new Int32Array(memory.buffer),
  };
}

let shared: Workspace | undefined;

/** At least `size` doubles of scratch memory, which may hold anything. */
export function workspace(size: number): Workspace {
  if (size > SHARED_SIZE) return plainWorkspace(size + KEPT_SIZE);
  try {
    return (shared ??= simdWorkspace(SHARED_SIZE + KEPT_SIZE));
  } catch {
    return (shared = plainWorkspace(SHARED_SIZE + KEPT_SIZE));
  }
}
