// Plain decimal numbers. Anything else, valid or not, is deferred.
import { byteAt, digitAt, DOT, find, MINUS } from "./bytes";
import { column, defer, narrow, setValid, startColumn, Treat } from "./column";
import { next, sentinel, slotAt } from "./memory";

export const INVALID: i64 = i64.MIN_VALUE;

/** Up to 15 digits and their power of ten are exact as doubles, so one division rounds rightly. */
const EXACT_DIGITS: usize = 15;
const POWERS_OF_TEN = memory.data<f64>([
  1, 1e1, 1e2, 1e3, 1e4, 1e5, 1e6, 1e7, 1e8, 1e9, 1e10, 1e11, 1e12, 1e13, 1e14, 1e15,
]);

export function fillInts(slot: i32, treat: Treat): void {
  fillIntegers<i32>(slot, treat);
}

export function fillLongs(slot: i32, treat: Treat): void {
  fillIntegers<i64>(slot, treat);
}

export function fillDoubles(slot: i32, treat: Treat): void {
  startColumn(8);
  for (let cell = sentinel(slot), last = slotAt(slot).last; cell != last;) {
    cell = next(cell);
    if (!narrow(cell, treat)) continue;
    const value = parseDouble(cell.start, cell.end);
    if (isNaN(value)) defer(cell);
    else {
      store<f64>(column.values + cell.row * 8, value);
      setValid(cell.row);
    }
  }
}

function fillIntegers<T>(slot: i32, treat: Treat): void {
  startColumn(sizeof<T>());
  for (let cell = sentinel(slot), last = slotAt(slot).last; cell != last;) {
    cell = next(cell);
    if (!narrow(cell, treat)) continue;
    const negative = byteAt(cell.start) == MINUS;
    const digits = parseDigits(cell.start + <usize>negative, cell.end);
    if (digits == INVALID || <i64>(<T>digits) != digits) defer(cell);
    else {
      store<T>(column.values + cell.row * sizeof<T>(), <T>(negative ? -digits : digits));
      setValid(cell.row);
    }
  }
}

/** From 1 to 18 digits, which cannot overflow. */
export function parseDigits(at: usize, end: usize): i64 {
  if (end - at - 1 >= 18) return INVALID;
  let value: i64 = 0;
  for (; at < end; at++) {
    const digit = digitAt(at);
    if (digit > 9) return INVALID;
    value = value * 10 + digit;
  }
  return value;
}

export function powerOfTen(exponent: usize): f64 {
  return load<f64>(POWERS_OF_TEN + exponent * 8);
}

function parseDouble(start: usize, end: usize): f64 {
  const negative = byteAt(start) == MINUS;
  if (negative) start++;
  if (end - start > EXACT_DIGITS) return NaN;
  const dot = find(DOT, start, end);
  const whole = parseDigits(start, dot);
  const fraction = dot == end ? 0 : parseDigits(dot + 1, end);
  if (whole == INVALID || fraction == INVALID) return NaN;
  const scale = powerOfTen(dot == end ? 0 : end - dot - 1);
  const value = (<f64>whole * scale + <f64>fraction) / scale;
  return negative ? -value : value;
}
