import type { RecordPlan } from "./framing/plan.js";
import type { RowColumn } from "./mapping/columns.js";
import type { Mapping } from "./mapping/shape.js";
import type { Model, Use } from "./model.js";

/** What every task knows. */
export interface Asn1State {
  /** Tells this load from any other, for caching. */
  readonly id: string;
  readonly model: Model;
  readonly mapping: Mapping;
  readonly row: Use;
  readonly plan: RecordPlan;

  readonly headers: readonly {
    readonly capture: number;
    readonly use: Use;
    readonly path: string;
    readonly column: RowColumn;
  }[];
  /** Set when a column is parsed whose cells hold a header or a wrapper too, which only the framing can take off. */
  readonly framesCells?: boolean;
  /** The user's module, as the host pinned it. */
  readonly fieldDecoders?: string;
}
