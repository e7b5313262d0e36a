import { LatticeError } from "../../numerics/errors.js";

const MAX_LENGTH = 1000;

/** Reads an option's text, and puts the option and the text before any complaint. */
export function namingOption<T>(option: string, text: string, read: () => T): T {
  try {
    if (text.trim() === "") throw new Error("it is empty");
    if (text.length > MAX_LENGTH) throw new Error(`it is longer than ${MAX_LENGTH} characters`);
    return read();
  } catch (error) {
    const code = error instanceof LatticeError ? error.code : "invalid-input";
    const shown = JSON.stringify(text.length > 60 ? `${text.slice(0, 57)}...` : text);
    throw new LatticeError(code, `${option} ${shown}: ${(error as Error).message}`);
  }
}
