// Which of our types a stored one becomes. The rules are DuckDB's, so a file has one schema for `read` and read_parquet.
import { quoted, type DecimalType, type ScalarType } from "@headrace/core/plugin";
import { Converted, Physical } from "../constants.js";
import { Conversion } from "./constants.js";
import { damaged, unsupported } from "./errors.js";
import type { SchemaElement, TimeAnnotation } from "./metadata.js";
import { timeOfDayText, uuidText, type ToText } from "./texts.js";

export const MAX_PRECISION = 38;

export interface LeafType {
  /** What the kernel gives. */
  readonly decoded: ScalarType | DecimalType;
  readonly conversion: Conversion;
  /** Set for a type that we lack, and that becomes a string. */
  readonly toText?: ToText;
  /** Set for a column without a type, which has only nulls. */
  readonly isUntyped?: boolean;
  /** Set for a decimal that is too long to be read. */
  readonly isTooLong?: boolean;
}

type ByPhysical = Partial<Record<Physical, LeafType>>;

function as(decoded: LeafType["decoded"], conversion = Conversion.None): LeafType {
  return { decoded, conversion };
}

const PLAIN: ByPhysical = {
  [Physical.Boolean]: as("boolean", Conversion.Boolean),
  [Physical.Int32]: as("int"),
  [Physical.Int64]: as("long"),
  [Physical.Int96]: as("timestamp", Conversion.Int96),
  [Physical.Float]: as("float"),
  [Physical.Double]: as("double"),
  [Physical.ByteArray]: as("binary"),
  [Physical.FixedLenByteArray]: as("binary"),
};

const TEXT: ByPhysical = { [Physical.ByteArray]: as("string"), [Physical.FixedLenByteArray]: as("string") };

const CONVERTED: Partial<Record<Converted, ByPhysical>> = {
  [Converted.Utf8]: TEXT,
  [Converted.Enum]: TEXT,
  [Converted.Json]: TEXT,
  [Converted.Date]: { [Physical.Int32]: as("date") },
  [Converted.TimeMillis]: timeOfDay({ unit: { millis: {} } }),
  [Converted.TimeMicros]: timeOfDay({ unit: { micros: {} } }),
  [Converted.TimestampMillis]: timestamp({ unit: { millis: {} } }),
  [Converted.TimestampMicros]: timestamp({ unit: { micros: {} } }),
  [Converted.Uint8]: { [Physical.Int32]: as("short", Conversion.UnsignedByte) },
  [Converted.Uint16]: { [Physical.Int32]: as("int", Conversion.UnsignedShort) },
  [Converted.Uint32]: { [Physical.Int32]: as("long", Conversion.UnsignedInt) },
  [Converted.Uint64]: { [Physical.Int64]: as({ kind: "decimal", precision: 20, scale: 0 }, Conversion.UnsignedLong) },
  [Converted.Int8]: { [Physical.Int32]: as("byte", Conversion.Byte) },
  [Converted.Int16]: { [Physical.Int32]: as("short", Conversion.Short) },
  [Converted.Int32]: { [Physical.Int32]: as("int") },
  [Converted.Int64]: { [Physical.Int64]: as("long") },
  // DuckDB reads a file that has one.
  [Converted.Interval]: { [Physical.FixedLenByteArray]: as("binary") },
};

export function leafType(element: SchemaElement): LeafType {
  const { name = "", physical, length = 0 } = element;
  const hasLength = physical !== Physical.FixedLenByteArray || (length > 0 && length < 2 ** 31);
  const type = hasLength ? candidates(element)?.[physical as Physical] : undefined;
  if (!type) throw damaged(`${quoted(name)} has no valid type`);
  return type;
}

/** What an element's annotations make of each physical type that they may be on. */
function candidates(element: SchemaElement): ByPhysical | undefined {
  const { physical, length, converted, logical = {} } = element;
  const isFixed = physical === Physical.FixedLenByteArray;
  if (logical.unknown) return PLAIN[physical as Physical] && { [physical!]: { ...as("int"), isUntyped: true } };
  if (logical.uuid && isFixed && length === 16) return { [physical]: { ...as("binary"), toText: uuidText } };
  if (logical.halfFloat && isFixed && length === 2) return { [physical]: as("float", Conversion.HalfFloat) };
  if (logical.timestamp) return timestamp(logical.timestamp);
  if (logical.time) return timeOfDay(logical.time);
  if (converted === Converted.Bson) throw unsupported("BSON");
  if (converted === Converted.Decimal) return decimal(element);
  return converted === undefined ? PLAIN : CONVERTED[converted as Converted];
}

function timestamp({ isUtc, unit = {} }: TimeAnnotation): ByPhysical {
  if (unit.millis) return { [Physical.Int64]: as("timestamp", Conversion.Millis) };
  if (unit.nanos) return { [Physical.Int64]: as("timestamp", isUtc ? Conversion.UtcNanos : Conversion.Nanos) };
  return unit.micros ? { [Physical.Int64]: as("timestamp") } : {};
}

function timeOfDay({ isUtc = false, unit = {} }: TimeAnnotation): ByPhysical {
  if (unit.millis) return { [Physical.Int32]: { ...as("int"), toText: timeOfDayText(3, isUtc) } };
  if (!unit.micros && !unit.nanos) return {};
  return { [Physical.Int64]: { ...as("long"), toText: timeOfDayText(unit.micros ? 6 : 9, isUtc) } };
}

function decimal({ precision = 0, scale = -1 }: SchemaElement): ByPhysical {
  if (precision < 1 || scale < 0 || scale > precision) return {};
  const from = (conversion: Conversion): LeafType =>
    precision > MAX_PRECISION
      ? { ...as("double"), isTooLong: true }
      : as({ kind: "decimal", precision, scale }, conversion);
  return {
    [Physical.Int32]: from(Conversion.IntDecimal),
    [Physical.Int64]: from(Conversion.LongDecimal),
    [Physical.ByteArray]: from(Conversion.BytesDecimal),
    [Physical.FixedLenByteArray]: from(Conversion.BytesDecimal),
  };
}
