import type { Batch } from "../columns/batch.js";
import type { Condition, DataSourceProvider, Host, Relation } from "../plugin/contracts.js";
import type { Options } from "../plugin/options.js";
import type { KeptNames } from "../plugin/registry.js";
import type { Problem } from "../plugin/report.js";
import type { SqlQuery } from "../plugin/sql.js";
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
  /** The kinds of problem that fail its actions, if its options say so. */
  readonly failOn?: readonly string[];
  /** Set when its rows come from other actions, which tell the progress. */
  readonly derived?: boolean;
  /** Set when its rows are the result of SQL. */
  readonly query?: SqlQuery;
}

export interface SelectedColumn {
  readonly name: string;
  readonly path: FieldPath;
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

/** What happens to rows after they are read. Plain JSON. */
export type Step =
  | { readonly kind: "select"; readonly columns: readonly SelectedColumn[] }
  | { readonly kind: "filter"; readonly condition: Condition }
  | { readonly kind: "limit"; readonly count: number }
  | ({ readonly kind: "transform" } & Transform);

export interface Plan {
  readonly source: Source;
  readonly steps: readonly Step[];
  /** Of the rows after the last step. */
  readonly schema: Schema;
}

/** The plan that reads a source and does no more. */
export function planOf(source: Source): Plan {
  return { source, steps: [], schema: source.relation.schema };
}
