import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";

const CAUSES: Record<string, string> = {
  ENOENT: "there is no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
};

export function describeFileError(error: unknown): string {
  const { code, message } = error as NodeJS.ErrnoException;
  return CAUSES[code ?? ""] ?? message;
}

/** Runs a file operation. Its error says what was being done, and to which file. */
export function withFile<T>(doing: string, path: string, action: () => T): T {
  try {
    return action();
  } catch (error) {
    throw new Error(`cannot ${doing} ${path}: ${describeFileError(error)}`, { cause: error });
  }
}

/** A text file of at most `mostBytes`: UTF-8, or UTF-16 with its mark, as PowerShell writes it. */
export function readTextFile(path: string, doing: string, mostBytes = 2 ** 26): string {
  return withFile(doing, path, () => {
    if (statSync(path).size > mostBytes) throw new Error(`it has over ${mostBytes} bytes`);
    const bytes = readFileSync(path);
    const encoding = { fffe: "utf-16le", feff: "utf-16be" }[bytes.toString("hex", 0, 2)];
    return new TextDecoder(encoding).decode(bytes);
  });
}

/** The text of a file, or `undefined` if there is none. */
export function readIfPresent(path: string): string | undefined {
  return existsSync(path) ? withFile("read", path, () => readFileSync(path, "utf8")) : undefined;
}

/** Writes a file, and makes its folder if need be. */
export function writeText(path: string, text: string): void {
  withFile("write", path, () => {
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  });
}

/** The text is made when it is needed, because those of a large export do not fit in memory together. */
export interface NewFile {
  readonly path: string;
  text(): string;
}

/** Writes the files. If that would change one that exists, it writes none. */
export function writeNewFiles(files: readonly NewFile[]): void {
  const absent = files.filter(({ path, text }) => {
    const present = readIfPresent(path);
    if (present !== undefined && present !== text()) {
      throw new Error(`${path} exists and differs: remove it, or name another folder`);
    }
    return present === undefined;
  });
  for (const { path, text } of absent) writeText(path, text());
}
