import { valueConverter, zoneOption, type DataType, type ScalarType } from "@headrace/core";
import { isExact } from "@headrace/core/plugin";
import { fitter } from "./fit.js";
import type { Json } from "./parse.js";

/** Converts a single value as the general decoder does, but gives undefined where that would make a note. */
type QuietConverter = (value: Json) => ReturnType<ReturnType<typeof valueConverter>>;

/** Returns a function that gives the converter of a type, which it makes only once. */
export function quietConverters(isSampled: boolean, timeZone: string | undefined): (type: DataType) => QuietConverter {
  const made = new Map<DataType, QuietConverter>();

  function create(type: DataType): QuietConverter {
    let isChanged = false;
    const fit = fitter("", type, { isSampled, onChanged: () => (isChanged = true) });
    const convert = valueConverter(type as ScalarType, zoneOption(timeZone));
    return (value) => {
      isChanged = false;
      const given = fit(value);
      const stored = convert(given);
      return stored === undefined || isChanged || !isExact(type, given, stored) ? undefined : stored;
    };
  }

  return (type) => made.get(type) ?? made.set(type, create(type)).get(type)!;
}
