// How each kind of slot is turned into a column.
import type { DataType } from "@headrace/core";
import { FixedSlot, Times, Treat } from "./constants.js";
import type { EpochUnit, Settings } from "./options.js";

const KERNEL_TYPES = ["string", "int", "long", "double", "timestamp"] as const;

export type KernelType = (typeof KERNEL_TYPES)[number];

export interface Filling {
  readonly slot: number;
  readonly type: KernelType;
  /** Flags of `Treat`. */
  readonly treat: number;
  /** For times: flags of `Times`, and the unit of bare numbers if that is known. */
  readonly forms?: number;
  readonly unit?: EpochUnit;
}

/** A type that the kernel lacks is filled as text, and converted afterwards. */
function kernelType(type: DataType): KernelType {
  return KERNEL_TYPES.find((candidate) => candidate === type) ?? "string";
}

export function headerFilling(slot: number, type: DataType, settings: Settings): Filling {
  const treat = Treat.HeaderEscapes | (type === "string" ? 0 : Treat.Trim | Treat.EmptyIsNull);
  return withTimes({ slot, type: kernelType(type), treat }, settings, settings.epochUnit, Times.DeviceZone);
}

/** For the values of these keys. Those that will be converted are always trimmed. */
export function valueFilling(slot: number, type: DataType, keys: readonly string[], settings: Settings): Filling {
  const { dialect, defensiveMode, stripQuotes, unescape } = settings;
  const isConverted = type !== "string";
  const treat =
    Treat.NullText |
    (settings["string.trim"] || isConverted ? Treat.Trim : 0) |
    (defensiveMode || isConverted ? Treat.EmptyIsNull : 0) |
    (stripQuotes ? Treat.StripQuotes : 0) |
    (unescape ? Treat.ValueEscapes : 0) |
    (keys.some(dialect.holdsNames) ? Treat.Names : 0);
  const filling = { slot, type: kernelType(type), treat };
  const fromLine = Times.DeviceZone | (keys.includes(dialect.eventTimes[0]) ? Times.Pattern : 0);
  const isMillis = keys.some((key) => settings["epoch.millis.fields"]?.includes(key));
  if (isMillis) return withTimes(filling, settings, "millis", fromLine | Times.Millis);
  return withTimes(filling, settings, settings.epochUnit, fromLine);
}

/** For a part of a syslog header. Its time is the relay's, to which the event's zone and unit do not apply. */
export function syslogFilling(slot: FixedSlot, type: KernelType, settings: Settings): Filling {
  return withTimes({ slot, type, treat: slot === FixedSlot.Prefix ? Treat.Trim : 0 }, settings, undefined, 0);
}

/** With a pattern of the user's, which comes first, the kernel reads no form by itself. */
function withTimes(filling: Filling, settings: Settings, unit: EpochUnit | undefined, flags: number): Filling {
  if (filling.type !== "timestamp") return filling;
  const epochs = unit === "millis" ? Times.Millis : unit === undefined || unit === "auto" ? Times.AnyEpoch : 0;
  return { ...filling, unit, forms: flags | (settings.timestampFormat === undefined ? Times.Text | epochs : 0) };
}
