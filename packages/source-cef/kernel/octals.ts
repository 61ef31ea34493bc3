// rsyslog writes a control character as "#" and three octal digits. The input is the kernel's own copy, so such
// leftovers are taken out of it in place.
import { Finding } from "../src/constants";
import { byteAt, digitAt, find, HASH, isAlphanumeric, startsWith, TAB } from "../../../kernel/bytes";
import { isBlank, trimEnd } from "./characters";
import { report } from "./memory";
import { startsWithKey } from "./pairs";

const OCTAL_BYTES: usize = 4;

/** Drops those that stand for the end of the line. Returns its new end. */
export function dropLastOctals(row: i32, start: usize, end: usize): usize {
  let at = end;
  while (at >= start + OCTAL_BYTES && (isOctal(at - OCTAL_BYTES, end) || startsWith(at - OCTAL_BYTES, end, "#000")))
    at -= OCTAL_BYTES;
  // After a space it may be a number in free text, and "#000" after a sign a colour.
  if (at == end || at == start || isBlank(byteAt(at - 1))) return end;
  if (!isAlphanumeric(byteAt(at - 1)) && startsWith(at, end, "#000")) return end;
  report(Finding.OctalRemoved, row, at, end);
  return trimEnd(start, at);
}

/** Drops those that end a value, and makes a tab of those that part two pairs. Returns the new end. */
export function dropOctals(row: i32, start: usize, end: usize): usize {
  let removed: u32 = 0;
  let kept: u32 = 0;
  let to = start;
  for (let at = start; at < end;) {
    const hash = find(HASH, at, end);
    to = move(at, hash, to);
    if (hash == end) break;
    at = hash;
    while (isOctal(at, end)) at += OCTAL_BYTES;
    const octal = load<u32>(hash);
    const isFollowedByBlank = at < end && isBlank(byteAt(at));
    const isWord = isBlank(byteAt(to - 1)) && (at == end || isFollowedByBlank);
    if (at == hash) to = move(hash, ++at, to);
    else if (isWord || !startsWithKey(at, end)) {
      if (at == end || digitAt(at) > 9) kept = octal;
      to = move(hash, at, to);
    } else {
      // A tab between two pairs leaves no doubt.
      if (isFollowedByBlank || at > hash + OCTAL_BYTES || !startsWith(hash, end, "#011")) removed = octal;
      if (!isFollowedByBlank) store<u8>(to++, TAB);
    }
  }
  if (removed) reportOctal(Finding.OctalRemoved, row, removed);
  if (kept) reportOctal(Finding.OctalKept, row, kept);
  return to;
}

/** Makes a tab of each `#011` in a line that has no tab. Returns the new end. */
export function restoreTabs(start: usize, end: usize): usize {
  if (find(TAB, start, end) < end) return end;
  let to = start;
  for (let at = start; at < end;) {
    const hash = find(HASH, at, end);
    to = move(at, hash, to);
    if (hash == end) break;
    const isTab = startsWith(hash, end, "#011");
    store<u8>(to++, isTab ? TAB : HASH);
    at = hash + (isTab ? OCTAL_BYTES : 1);
  }
  return trimEnd(start, to);
}

/** A tab, LF or CR. */
function isOctal(at: usize, end: usize): bool {
  return startsWith(at, end, "#011") || startsWith(at, end, "#012") || startsWith(at, end, "#015");
}

function move(start: usize, end: usize, to: usize): usize {
  if (to < start) memory.copy(to, start, end - start);
  return to + end - start;
}

/** The text of each, to report once it is gone from the input: `#011`, `#012` and `#015`. */
const SPELLINGS = memory.data<u32>([0x31313023, 0x32313023, 0x35313023]);

function reportOctal(kind: Finding, row: i32, octal: u32): void {
  let spelling = SPELLINGS;
  while (load<u32>(spelling) != octal) spelling += OCTAL_BYTES;
  report(kind, row, spelling, spelling + OCTAL_BYTES);
}
