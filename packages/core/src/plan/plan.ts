import type { Condition, DataSourceProvider, Relation } from "../plugin/contracts.js";
import type { Options } from "../plugin/options.js";
import type { FieldPath } from "../schema/paths.js";
import type { Schema } from "../schema/types.js";

/** A loaded source. */
export interface Source {
  readonly provider: DataSourceProvider;
  readonly options: Options;
  readonly relation: Relation;
  /** For `explain`: the format, paths and options, without secrets. */
  readonly description: string;
  /** The live objects that tie it to the calling thread. */
  readonly livePlugins: readonly string[];
}

export interface SelectedColumn {
  readonly name: string;
  readonly path: FieldPath;
}

/** What happens to rows after they are read. Plain JSON. */
export type Step =
  | { readonly kind: "select"; readonly columns: readonly SelectedColumn[] }
  | { readonly kind: "filter"; readonly condition: Condition }
  | { readonly kind: "limit"; readonly count: number };

export interface Plan {
  readonly source: Source;
  readonly steps: readonly Step[];
  /** Of the rows after the last step. */
  readonly schema: Schema;
}
