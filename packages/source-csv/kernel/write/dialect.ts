// The options that the kernel follows. TypeScript sets them for each batch.
import { allocate, REGION_BYTES, regionAt } from "../../../../kernel/memory";

/** Zero if nothing is quoted. */
export let quote: u8 = 0;
export let escape: u8 = 0;
export let quotesAll = false;
export let defusesFormulas = false;
export let trimsStart = false;
export let trimsEnd = false;
/** Whether a separator has a character past ASCII, which the kernel does not look for. */
export let hasWideSeparator = false;

export let nullText: usize = 0;
export let nullLength: usize = 0;
/** The whole cell of an empty string. */
export let emptyText: usize = 0;
export let emptyLength: usize = 0;
export let lineSepLength: usize = 0;

/** Holds a cell while it is quoted. */
export const scratch = regionAt(memory.data(REGION_BYTES));

/** A set of ASCII: for each low half of a byte, a bit for each high half that is in the set. */
const RISKY = memory.data(16, 16);
const HIGH_HALF_BITS = memory.data<u64>([0x8040201008040201, 0], 16);
const LOW_HALVES = memory.data<u64>([0x0f0f0f0f0f0f0f0f, 0x0f0f0f0f0f0f0f0f], 16);

/** Also empties the set of risky bytes. */
export function setQuoting(quoteByte: u8, escapeByte: u8, all: bool): void {
  quote = quoteByte;
  escape = escapeByte;
  quotesAll = all;
  hasWideSeparator = false;
  v128.store(RISKY, i8x16.splat(0));
}

/** A cell with this character needs quotes. */
export function addRisky(code: u32): void {
  const at = RISKY + (code & 15);
  if (code < 0x80) store<u8>(at, load<u8>(at) | (1 << u8(code >> 4)));
  else hasWideSeparator = true;
}

export function setCleaning(defuses: bool, start: bool, end: bool): void {
  defusesFormulas = defuses;
  trimsStart = start;
  trimsEnd = end;
}

/** Takes lengths, once the nodes are made. Returns where the text of a null goes, with that of an empty string after it. */
export function setTexts(ofNull: usize, ofEmpty: usize, ofLineSep: usize): usize {
  scratch.forget();
  nullText = allocate(ofNull + ofEmpty);
  nullLength = ofNull;
  emptyText = nullText + ofNull;
  emptyLength = ofEmpty;
  lineSepLength = ofLineSep;
  return nullText;
}

/** A bit for each byte that is risky. */
export function riskyBytes(bytes: v128): u32 {
  const halves = v128.load(LOW_HALVES);
  const ofLow = i8x16.swizzle(v128.load(RISKY), v128.and(bytes, halves));
  const ofHigh = i8x16.swizzle(v128.load(HIGH_HALF_BITS), v128.and(i16x8.shr_u(bytes, 4), halves));
  return i8x16.bitmask(i8x16.eq(v128.and(ofLow, ofHigh), i8x16.splat(0))) ^ 0xffff;
}
