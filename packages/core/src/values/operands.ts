import { isDecimal, type DecimalType, type ScalarType } from "../schema/types.js";
import { DAY_MILLIS, microsToMillis } from "./calendar.js";
import { valueConverter, type Stored } from "./convert.js";
import { UTC } from "./zones.js";

/** Reads a condition's operand into a form that compares rightly with a column's stored values. */
export function operandReader(type: ScalarType | DecimalType): (text: string) => Stored | undefined {
  const exact = valueConverter(type, UTC);
  const double = valueConverter("double", UTC);
  if (type === "date") {
    const instant = valueConverter("timestamp", UTC);
    return (text) => {
      const micros = instant(text) as bigint | undefined;
      return micros === undefined ? undefined : microsToMillis(micros) / DAY_MILLIS;
    };
  }
  // A number that the type cannot hold, such as 1.5 for an int, still has its place among those that it can.
  if (type === "byte" || type === "short" || type === "int" || type === "long")
    return (text) => exact(text) ?? double(text);
  if (!isDecimal(type)) return exact;
  return (text) => {
    const near = double(text) as number | undefined;
    return exact(text) ?? (near === undefined ? undefined : near * 10 ** type.scale);
  };
}
