// Plain decimal numbers. Anything else, valid or not, is deferred.
import { Treat } from "../src/constants";
import { byteAt, MINUS } from "../../../kernel/bytes";
import { INVALID, parseDigits, parseDouble } from "../../../kernel/parse-numbers";
import { column, defer, setValid, startColumn, valueOf } from "./column";
import { next, sentinel, slotAt } from "./memory";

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
    const text = valueOf(cell, treat);
    if (!text) continue;
    const value = parseDouble(text.start, text.end);
    if (isNaN(value)) defer(text);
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
    const text = valueOf(cell, treat);
    if (!text) continue;
    const negative = byteAt(text.start) == MINUS;
    const digits = parseDigits(text.start + <usize>negative, text.end);
    if (digits == INVALID || <i64>(<T>digits) != digits) defer(text);
    else {
      store<T>(column.values + cell.row * sizeof<T>(), <T>(negative ? -digits : digits));
      setValid(cell.row);
    }
  }
}
