// Each function looks at every `stride`th cell from `row`, and returns the first row whose value is not as it says.
// That is `rowCount` or more if there is none. Nulls are passed over.
import { DOT, find, skipDigits } from "../../../../kernel/bytes";
import { INVALID } from "../../../../kernel/parse-numbers";
import { plainInteger, skipMinus } from "../../../../kernel/read/numbers";
import { spanAt } from "../../../../kernel/read/spans";
import { plainDate, plainTimestamp } from "../../../../kernel/read/times";
import { isPlainBoolean } from "../../../../kernel/read/words";
import { Plain } from "../../src/constants";
import { rowCount } from "./grid";

/** Plain integers from `least` to `most`, and numbers with a fraction that have up to `longest` characters. */
export function skipNumbers(cells: usize, row: usize, stride: usize, least: i64, most: i64, longest: usize): usize {
  for (; row < rowCount; row += stride) {
    const start = spanAt(cells, row).start;
    const end = spanAt(cells, row).end;
    if (start == 0) continue;
    const integer = plainInteger(start, end);
    const fits =
      integer == INVALID ? end - start <= longest && hasFraction(start, end) : integer >= least && integer <= most;
    if (!fits) break;
  }
  return row;
}

export function skipValues(cells: usize, row: usize, stride: usize, plain: Plain): usize {
  for (; row < rowCount; row += stride) {
    const cell = spanAt(cells, row);
    if (cell.start != 0 && !isPlain(plain, cell.start, cell.end)) break;
  }
  return row;
}

function hasFraction(start: usize, end: usize): bool {
  const dot = find(DOT, skipMinus(start), end);
  return dot + 1 < end && plainInteger(start, dot) != INVALID && skipDigits(dot + 1, end) == end;
}

function isPlain(plain: Plain, start: usize, end: usize): bool {
  if (plain == Plain.Boolean) return isPlainBoolean(start, end);
  return (plain == Plain.Date ? plainDate(start, end) : plainTimestamp(start, end, 0)) != INVALID;
}
