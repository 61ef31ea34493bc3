import type { Asn1Options } from "../options.js";
import type { FillerHabit } from "./filler.js";

/** One step into a wrapper: the child with this tag that has `skip` others of the same tag before it. */
export interface Step {
  readonly tag: number;
  readonly skip: number;
}

/** What a schema says about where records are. Plain JSON. */
export interface RecordPlan {
  /** The tags that a row can start with. Absent when the data must tell. */
  readonly rowTags?: readonly number[];
  /** For a row's tag, those that its first child can have. They tell a record from a look-alike after damage. */
  readonly openings?: Readonly<Record<number, readonly number[]>>;
  /** From a top-level value down to the list of rows. Empty when top-level values are the rows. */
  readonly path: readonly Step[];
  /** With a path: the tags of top-level values, and those of them that are rows by themselves. */
  readonly topTags?: readonly number[];
  readonly looseTags?: readonly number[];
  /** For each step of the path but the last, the tags that its children can have, each as often as it can come. */
  readonly childTags?: readonly (readonly number[])[];
  /** With a path: the names of the XML elements on it. */
  readonly elements?: readonly string[];
  /** The wrapper's members to keep, each `depth` steps down the path. */
  readonly captures: readonly (Step & { readonly depth: number })[];
}

export const NO_SCHEMA: RecordPlan = { path: [], captures: [] };

export type FramingOptions = Pick<
  Asn1Options,
  | "framing"
  | "fileHeaderBytes"
  | "recordHeaderBytes"
  | "lengthBytes"
  | "recordBytes"
  | "precisionFactor"
  | "maxRecordBytes"
  | "encoding"
  | "encodingRules"
  | "mode"
>;

/** A wrapper that the scanner is inside. */
export interface Level {
  /** An offset in the file, or INDEFINITE. */
  readonly end: number;
  /** How many of its children so far had each tag. */
  readonly seen: Record<number, number>;
  /** Whether it is only being passed over. */
  readonly foreign?: boolean;
}

/** All that a scanner knows at some offset, so that another can go on from there exactly as it would. Plain JSON. */
export interface Position {
  readonly framing: "concatenated" | "blocks" | "ts32297";
  /** Where the tags come from the data: the openings of the first records. */
  readonly learned: Readonly<Record<number, readonly number[]>>;
  readonly filler: FillerHabit;
  /** The length that a TS 32.297 header states. */
  readonly statedLength?: number;
  levels: Level[];
  /** For each of the plan's captures, its encoding in hex. */
  captured: (string | null)[];
  /** Whether the levels are a guess, made after a wrapper's own header was found damaged. */
  lost?: boolean;
}
