import {
  evenSplits,
  HeadraceError,
  lineBlocks,
  textBlocks,
  type FileInput,
  type Host,
  type RecordBlock,
  type Split,
  type TextFramer,
} from "@headrace/core";
import type { CefOptions } from "./options.js";

const isBreak = (byte: number): boolean => byte === 0x0a || byte === 0x0d;

export function cefSplits(input: FileInput, size: number, { framing }: CefOptions): Iterable<Split> {
  return framing === "lines" ? evenSplits(input.size!, size) : [{ start: 0 }];
}

export function cefBlocks(input: FileInput, options: CefOptions, host: Host): AsyncIterable<RecordBlock> {
  return options.framing === "lines"
    ? lineBlocks(input, options, host)
    : textBlocks(input, options, host, octetCounted(input.file));
}

/** RFC 6587: each record follows its length in bytes and a space. Line breaks around records are ignored. */
function octetCounted(file: string): TextFramer {
  return (bytes, atEnd, offset) => {
    const bounds: number[] = [];
    for (let at = 0; ;) {
      while (isBreak(bytes[at])) at++;
      const opening = bytes.toString("latin1", at, at + 11);
      const count = /^[1-9]\d{0,9} /.exec(opening)?.[0];
      if (count === undefined && !/^\d{0,10}$/.test(opening)) {
        throw new HeadraceError(
          "CORRUPT_FILE",
          "a record does not start with its length. If records are lines, leave out framing.",
          { place: { file, offset: offset + at } },
        );
      }
      const end = count === undefined ? Infinity : at + count.length + Number(count);
      if (end > bytes.length) return { consumed: at, bounds };
      let last = end;
      while (isBreak(bytes[last - 1])) last--;
      bounds.push(at + count!.length, last);
      at = end;
    }
  };
}
