// A condition's operands as parameters that DuckDB compares as Headrace does. No value is written into the SQL.
import { isDecimal, type DecimalType, type ScalarType, type SqlValue } from "@headrace/core";
import { formatDecimal, operandReader } from "@headrace/core/sql";
import { typeSql } from "../duckdb/scan-sql.js";
import { DAY_MILLIS, isoTime } from "../text/times.js";

/** Below this, a whole number fits DuckDB's widest integer. */
const MAX_WHOLE = 1e38;

export interface Operand {
  readonly value: SqlValue;
  /** An expression, with `?` for the value. Where it can be, it is one whose filter is pushed down. */
  readonly form: string;
  /** Set if no value of the column's type equals it. */
  readonly isBetweenValues?: boolean;
}

export function operandFor(type: ScalarType | DecimalType, text: string): Operand {
  const stored = operandReader(type)(text)!;
  if (isDecimal(type)) {
    if (typeof stored === "bigint") return cast(formatDecimal(stored, type.scale), typeSql(type));
    return { ...cast(Number(text), "DOUBLE"), isBetweenValues: true };
  }
  switch (type) {
    case "byte":
    case "short":
    case "int":
    case "long":
      return wholeNumber(type, stored as number | bigint);
    case "float":
    case "double":
      return cast(stored, typeSql(type));
    case "date":
      return day(stored as number);
    case "timestamp":
      return instant(stored as bigint);
    default:
      return { value: stored, form: "?" };
  }
}

function cast(value: SqlValue, sqlType: string): Operand {
  return { value, form: `CAST(? AS ${sqlType})` };
}

function wholeNumber(type: ScalarType, stored: number | bigint): Operand {
  if (typeof stored === "bigint" || (type !== "long" && Number.isSafeInteger(stored)))
    return { value: stored, form: "?" };
  const isWhole = Number.isInteger(stored) && Math.abs(stored) < MAX_WHOLE;
  return { ...(isWhole ? cast(BigInt(stored), "HUGEINT") : cast(stored, "DOUBLE")), isBetweenValues: true };
}

/** An instant within a day lies between two dates. */
function day(days: number): Operand {
  const date = new Date(Math.round(days * DAY_MILLIS));
  const [isoDate, clock] = isoTime(date.getTime())?.split("T") ?? [];
  return clock === "00:00:00.000Z" ? cast(isoDate, "DATE") : { value: date, form: "?" };
}

function instant(micros: bigint): Operand {
  if (micros % 1000n === 0n) return { value: new Date(Number(micros / 1000n)), form: "?" };
  return { value: micros, form: "make_timestamptz(CAST(? AS BIGINT))" };
}
