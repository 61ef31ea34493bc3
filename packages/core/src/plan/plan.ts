import type { Batch } from "../columns/batch.js";
import type { GivenInput } from "../files/given/serve.js";
import type { DataSourceProvider, Host, Relation } from "../plugin/contracts.js";
import type { Options } from "../plugin/options.js";
import type { KeptNames } from "../plugin/registry.js";
import type { Problem } from "../plugin/report.js";
import type { SqlQuery } from "../plugin/sql.js";
import type { SimpleVerb } from "../plugin/verbs.js";
import type { FieldPath } from "../schema/paths.js";
import type { Schema } from "../schema/types.js";

/** A loaded source. */
export interface Source {
  readonly provider: DataSourceProvider;
  /** The name that tasks find the provider by, if it is registered. Its own name may have given way. */
  readonly registeredAs?: string;
  readonly keptNames?: KeptNames;
  readonly options: Options;
  readonly relation: Relation;
  /** For `explain`: the format, paths and options, without secrets. */
  readonly description: string;
  /** The live objects that tie it to the calling thread. */
  readonly livePlugins: readonly string[];
  /** The bytes and streams that it was given. They live as long as it does. */
  readonly inputs?: readonly GivenInput[];
  /** The kinds of problem that fail its actions, if its options say so. */
  readonly failOn?: readonly string[];
  /** Set when its rows come from other actions, which tell the progress. */
  readonly derived?: boolean;
  /** Set when its rows are the result of SQL. */
  readonly query?: SqlQuery;
}

/** A plan step of a plugin's own. */
export interface Transform {
  /** For `explain`. */
  readonly description: string;
  /** Its default export is a `BatchTransform`. */
  readonly module: string;
  /** JSON, for that function. */
  readonly args: unknown;
  /** The fields that it reads. The source may leave out all others, nested ones too. */
  readonly inputs: readonly FieldPath[];
  /** Of the batches that it gives. */
  readonly schema: Schema;
  /** Every action reports these. */
  readonly problems?: readonly Problem[];
}

/** Called once in each task. What it returns is called for each batch, in order. */
export type BatchTransform<Args = unknown> = (args: Args, host: Host) => (batch: Batch) => Iterable<Batch>;

/** Decodes each cell of a column as one record of a format, and adds the records' columns after the others. */
export interface Parse {
  /** For `explain`: the column, the format and its options, without secrets. */
  readonly description: string;
  /** For messages: the column, its source and the format. */
  readonly origin: string;
  readonly path: FieldPath;
  /** The format's registered name. */
  readonly provider: string;
  readonly keptNames: KeptNames;
  /** What the format learned from its sample. */
  readonly state: unknown;
  /** The columns that it adds. Pushdown leaves only those that are wanted. */
  readonly added: Schema;
  /** The added columns whose names were taken, with the names that the format has for them. */
  readonly renamed: readonly { readonly name: string; readonly original: string }[];
  readonly onMalformed: "keep" | "drop" | "fail";
  /** Whether its reports may fail the action, under `failOn`. */
  readonly isChecked: boolean;
  /** The live objects that tie it to the calling thread. */
  readonly livePlugins: readonly string[];
  /** Every action reports these. */
  readonly problems?: readonly Problem[];
  /** Kinds of problem that the user asked not to be warned of. */
  readonly muted?: readonly string[];
}

/** What happens to rows after they are read. Plain JSON. */
export type Step = SimpleVerb | ({ readonly kind: "transform" } & Transform) | ({ readonly kind: "parse" } & Parse);

export interface Plan {
  readonly source: Source;
  readonly steps: readonly Step[];
  /** Of the rows after the last step. */
  readonly schema: Schema;
}

/**
 * Whether a parse step can change the rows or fail the action. One that cannot is passed over, and its column need not
 * be read.
 */
export function mustDecode({ added, onMalformed, isChecked }: Parse): boolean {
  return added.fields.length > 0 || onMalformed !== "keep" || isChecked;
}

export function parsesOf({ steps }: Plan): Parse[] {
  return steps.filter((step) => step.kind === "parse");
}

/** The kinds of problem that the source or any parse step was asked not to warn of. */
export function mutedKinds(plan: Plan): string[] {
  return [plan.source.relation, ...parsesOf(plan)].flatMap(({ muted }) => muted ?? []);
}

/** The plan that reads a source and does no more. */
export function planOf(source: Source): Plan {
  return { source, steps: [], schema: source.relation.schema };
}
