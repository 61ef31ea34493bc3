// The text of single values other than strings, which is the same in every format.
import { Kind } from "../../packages/core/src/kernel/text/constants";
import { bitAt } from "../bits";
import { formatDecimal, formatHex, formatInteger } from "../format-numbers";
import { DECLINED, formatDouble, formatFloat } from "../format-reals";
import { formatDate, formatTimestamp } from "../format-times";
import { FALSE, TRUE } from "../words";
import { Node, offsetAt } from "./nodes";
import { reserve } from "./output";

/** Writes a value that is not null, or gives DECLINED and leaves the output where it was. */
export function writeScalar(node: Node, row: i32, at: usize): usize {
  const values = node.values;
  switch (node.kind) {
    case Kind.Boolean:
      return writeBoolean(bitAt(values, row), at);
    case Kind.Byte:
      return formatInteger(load<i8>(values + row), at);
    case Kind.Short:
      return formatInteger(load<i16>(values + row * 2), at);
    case Kind.Int:
      return formatInteger(load<i32>(values + row * 4), at);
    case Kind.Long:
      return formatInteger(load<i64>(values + row * 8), at);
    case Kind.Float:
      return formatFloat(load<f32>(values + row * 4), at);
    case Kind.Double:
      return formatDouble(load<f64>(values + row * 8), at);
    case Kind.Decimal:
      return formatDecimal(load<i64>(values + row * 16, 8), load<u64>(values + row * 16), node.scale, at);
    case Kind.Binary:
      return writeBinary(values + offsetAt(node, row), offsetAt(node, row + 1) - offsetAt(node, row), at);
    case Kind.Date:
      return formatDate(load<i32>(values + row * 4), at);
    case Kind.Timestamp:
      return formatTimestamp(load<i64>(values + row * 8), at);
    default:
      return DECLINED;
  }
}

function writeBoolean(value: bool, at: usize): usize {
  store<u64>(at, value ? TRUE : FALSE);
  return at + 5 - <usize>value;
}

function writeBinary(from: usize, length: usize, at: usize): usize {
  return formatHex(from, length, reserve(at, 2 * length));
}
