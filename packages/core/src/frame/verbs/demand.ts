// How rows that are made from other rows read those: by an action of their own, with the pushdown handed on.
import type { Batch } from "../../columns/batch.js";
import type { Host, Scan } from "../../plugin/contracts.js";
import { Action } from "../../run/action.js";
import { leafPaths } from "../../schema/paths.js";
import { withColumnsOf, withHints } from "./query.js";
import type { Demand, Rows } from "./rows.js";

export function demandOn(input: Rows, { columns, ...hints }: Pick<Scan, "columns" | "filters" | "limit">): Demand {
  const rows = withHints(input, hints);
  // The columns that only a filter needs then stay in the tasks. A count leaves them there anyway.
  return { rows: columns.fields.length === 0 ? rows : withColumnsOf(rows, columns), wanted: leafPaths(columns) };
}

/** The action's problems join those of the one that `host` serves. A struct may have more fields than are wanted. */
export function readDemand({ rows, wanted }: Demand, host: Host, signal = host.signal): AsyncIterable<Batch> {
  const { engine, plan } = rows;
  return new Action(engine, plan, wanted, engine.actions.get(host.signal)).batches(signal);
}
