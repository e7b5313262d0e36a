// Walks through a part's XML piece by piece, since the tree of a large sheet would take gigabytes.

import { quote } from "../../refusals.js";
import { utf16Encoding } from "../readers/decode.js";
import { refuseDamaged, type Archive } from "./archive.js";

export type Attributes = Readonly<Record<string, string | undefined>>;

/** Names come without their namespace's prefix, which a writer is free to choose. */
export interface Visitor {
  open?(name: string, attributes: Attributes, parent: string): void;
  /** `text` is what stood since the last tag. True ends the walk. */
  close?(name: string, text: string, parent: string): boolean | void;
}

const PIECE_BYTES = 2 ** 16;
/** Both are far past what a spreadsheet writes. */
const [LONGEST_TOKEN, DEEPEST] = [2 ** 22, 200];

/** Text, and then a tag, a CDATA section, a comment or a declaration. */
const TOKEN =
  /([^<]*)<(?:(\/?)([^\s<>/!?"']+)(?=[\s/>])([^<>"']*(?:(?:"[^"]*"|'[^']*')[^<>"']*){0,500})>|!\[CDATA\[([^]*?)\]\]>|!--[^]*?-->|\?[^]*?\?>)/y;
const ATTRIBUTE = /\s*([^\s=]+)\s*=\s*(?:"([^"]*)"|'([^']*)')/y;
const ENTITIES: Attributes = { lt: "<", gt: ">", amp: "&", quot: '"', apos: "'" };

/** XML Schema spells truth in two ways, and the standard's first edition in a third. */
export const isTrue = (text = ""): boolean => /^\s*(1|true|on)\s*$/i.test(text);

const localName = (name: string): string => name.slice(name.indexOf(":") + 1);

function unescaped(text: string): string {
  if (!text.includes("&")) return text;
  return text.replace(
    /&(?:(lt|gt|amp|quot|apos)|#(\d+|x[\da-fA-F]+));/g,
    (all: string, name: string, digits: string) => {
      const code = Number(`0${digits}`);
      return ENTITIES[name] ?? (code <= 0x10ffff ? String.fromCodePoint(code) : all);
    },
  );
}

function attributesIn(text: string): Attributes | undefined {
  const attributes: Record<string, string> = {};
  let end = (ATTRIBUTE.lastIndex = 0);
  for (let found; (found = ATTRIBUTE.exec(text)); end = ATTRIBUTE.lastIndex)
    if (!found[1].startsWith("xmlns:"))
      attributes[localName(found[1])] = unescaped(found[2] ?? found[3]);
  return end === text.length || /^\s*\/?$/.test(text.slice(end)) ? attributes : undefined;
}

/** The standard allows only Unicode, but some programs declare a Western code page. */
function encodingOf(bytes: Buffer): string {
  const isWestern = /^<\?xml[^>]*(iso-8859-1|windows-1252)\b/i.test(
    bytes.toString("latin1", 0, 100),
  );
  return utf16Encoding(bytes) ?? (isWestern ? "windows-1252" : "utf-8");
}

export function walk(archive: Archive, part: string, { open, close }: Visitor): void {
  const bytes = archive.read(part);
  const decoder = new TextDecoder(encodingOf(bytes));
  const refuse = (): never => refuseDamaged(`its part ${quote(part)} is not well-formed XML`);
  const parents: string[] = [];
  let [xml, at, taken, text] = ["", 0, 0, ""];
  for (;;) {
    TOKEN.lastIndex = at;
    const token = TOKEN.exec(xml);
    if (!token) {
      const pending = xml.length - at;
      if (taken >= bytes.length || pending > LONGEST_TOKEN) refuse();
      const piece = bytes.subarray(taken, (taken += PIECE_BYTES + pending));
      [xml, at] = [xml.slice(at) + decoder.decode(piece, { stream: true }), 0];
      continue;
    }
    at = TOKEN.lastIndex;
    text += unescaped(token[1]) + (token[5] ?? "");
    if (token[3] === undefined) continue;
    const [isEnd, name, rest] = [token[2] === "/", localName(token[3]), token[4]];
    if (!isEnd) {
      open?.(name, attributesIn(rest) ?? refuse(), parents.at(-1) ?? "");
      if (parents.push(name) > DEEPEST) refuse();
      text = "";
    }
    if (isEnd || rest.endsWith("/")) {
      if (parents.pop() !== name) refuse();
      if (close?.(name, text, parents.at(-1) ?? "") || parents.length === 0) return;
      text = "";
    }
  }
}
