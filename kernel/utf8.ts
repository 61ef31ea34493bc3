import { byteAt } from "./bytes";

/** Whether bytes are well-formed UTF-8, by table 3-7 of the Unicode standard. */
export function isUtf8(at: usize, end: usize): bool {
  while (at < end) {
    const lead = byteAt(at);
    if (lead < 0x80) {
      at += ctz(i8x16.bitmask(v128.load(at)) | 0x10000);
      continue;
    }
    const length: usize = lead < 0xe0 ? 2 : lead < 0xf0 ? 3 : 4;
    if (lead < 0xc2 || lead > 0xf4 || at + length > end) return false;
    // The second byte rules out forms that are too long, surrogates, and what lies past U+10FFFF.
    const least: u8 = lead == 0xe0 ? 0xa0 : lead == 0xf0 ? 0x90 : 0x80;
    const most: u8 = lead == 0xed ? 0x9f : lead == 0xf4 ? 0x8f : 0xbf;
    if (byteAt(at + 1) < least || byteAt(at + 1) > most) return false;
    for (let index: usize = 2; index < length; index++) if ((byteAt(at + index) & 0xc0) != 0x80) return false;
    at += length;
  }
  return true;
}
