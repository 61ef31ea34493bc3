// Which slots a task needs, and how it fills the wanted columns from them.
import type { Field, FormatScan } from "@headrace/core";
import type { LogState, Origin } from "./columns.js";
import { Anchor, FixedSlot } from "./constants.js";
import type { Clock } from "./fill.js";
import { headerFilling, syslogFilling, valueFilling, type Filling, type KernelType } from "./fillings.js";
import type { Settings } from "./options.js";
import { Slots } from "./slots.js";
import { STRUCTURED_DATA, syslogPart } from "./syslog/parts.js";

/** A column to decode. Those of structured data and of `parse_exception` have no filling. */
export interface Wanted {
  readonly field: Field;
  readonly origin: Origin;
  readonly filling?: Filling;
}

export interface Outputs {
  readonly wanted: readonly Wanted[];
  readonly slots: Slots;
  readonly clocks: readonly Clock[];
  /** Keys that have a slot for the sake of other values, but no column for their own. */
  readonly columnless: readonly (readonly [key: string, slot: number])[];
  readonly needsPairs: boolean;
  readonly needsPrefixes: boolean;
}

/** No value may depend on which columns are wanted. So whatever bears on another value gets a slot in any case. */
export function planOutputs({ state, schema, columns }: FormatScan<unknown, LogState>, settings: Settings): Outputs {
  const { dialect } = settings;
  const slots = new Slots(dialect);
  const names = new Set(columns.fields.map(({ name }) => name));
  const wanted = schema.fields
    .map((field, index) => ({ field, origin: state.origins[index] }))
    // Where a bad value costs its record, the rows depend on every column that is converted.
    .filter(({ field }) => names.has(field.name) || (state.isStrict && field.type !== "string"))
    .map(({ field, origin }) => ({ field, origin, filling: fillingOf(field, origin, slots, settings) }));

  const hasTimes = wanted.some(({ filling }) => filling?.type === "timestamp");
  const remoteTimes = [...dialect.remoteTimes, ...(settings["epoch.millis.fields"] ?? []).filter(dialect.isKey)];
  const timeKeys = hasTimes ? [...dialect.eventTimes, ...remoteTimes] : [];
  const needed = new Set([...dialect.lineKeys.keys(), ...timeKeys]);
  const pairs = state.origins.filter((origin) => origin.from === "pairs");
  for (const { keys, labels } of pairs) {
    if (settings.pivotFields || keys.some((key) => needed.has(key))) slots.assign(keys, labels);
    else slots.ignore(keys);
  }
  for (const key of state.pivotKeys) slots.pivot(key);

  const clockOf = (key: string): Clock => ({
    filling: valueFilling(slots.assign([key]), "timestamp", [key], settings),
    kind: dialect.eventTimes.includes(key) ? Anchor.Event : Anchor.Remote,
  });
  const stamps = [FixedSlot.Stamp, FixedSlot.SecondStamp].map((slot) => ({
    filling: syslogFilling(slot, "timestamp", settings),
    kind: Anchor.Event,
  }));
  // The event's own time comes first, then when a relay saw it.
  const clocks = timeKeys.map(clockOf).toSpliced(1, 0, ...stamps);

  const withColumn = new Set(pairs.flatMap(({ keys }) => keys));
  const wants = (from: Origin["from"]): boolean => wanted.some(({ origin }) => origin.from === from);
  return {
    wanted,
    slots,
    clocks,
    columnless: [...slots.keys].filter(([key]) => !withColumn.has(key)),
    needsPairs: wants("pairs") || hasTimes || settings.rescuedDataColumn !== undefined,
    needsPrefixes: wants("syslog"),
  };
}

function fillingOf({ type }: Field, origin: Origin, slots: Slots, settings: Settings): Filling | undefined {
  switch (origin.from) {
    case "header":
      return headerFilling(origin.slot, type, settings);
    case "pairs":
      return valueFilling(slots.claim(origin.keys, origin.labels), type, origin.keys, settings);
    case "syslog": {
      const part = syslogPart(origin.part);
      if (part.type !== STRUCTURED_DATA) return syslogFilling(part.slot, part.type as KernelType, settings);
      return type === "string" ? syslogFilling(part.slot, type, settings) : undefined;
    }
    case "exception":
      return undefined;
  }
}
