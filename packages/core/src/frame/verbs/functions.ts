// The verbs that call the program's own functions. Those cannot leave its thread, but their input is read as ever.
import type { Batch, Column } from "../../columns/batch.js";
import { columnFromValues, describeMisfit, describeRounded } from "../../columns/build.js";
import { rowReader, type Row } from "../../columns/read.js";
import { filterRows } from "../../columns/take.js";
import { conditionPaths } from "../../plan/filter.js";
import type { Host, Scan } from "../../plugin/contracts.js";
import { checkSchema } from "../../schema/check.js";
import { parseType } from "../../schema/ddl.js";
import { field, fieldNames, type DataType, type Field } from "../../schema/types.js";
import { handled } from "../../support/async.js";
import { HeadraceError, messageOf } from "../../support/errors.js";
import { quoted } from "../../support/printable.js";
import { checkName } from "./columns.js";
import { demandOn, readDemand } from "./demand.js";
import { derive, type Demand, type Rows } from "./rows.js";

export type RowFunction = (row: Row) => unknown;

export function whereFunction(input: Rows, keep: RowFunction): Rows {
  const { schema } = input.plan;
  const demands = ({ filters }: Scan): Demand[] => [demandOn(input, { columns: schema, filters })];
  const relay = { description: "filter by a JavaScript function", inputs: [input], demands };
  return derive(relay, schema, async function* (host, scan) {
    for await (const batch of readDemand(demands(scan)[0], host)) {
      const results = callOnRows(keep, batch, "The function of a filter");
      yield filterRows(batch, (row) => Boolean(results[row]));
    }
  });
}

/** A column of exactly this name is replaced where it stands. */
export function withColumn(input: Rows, name: string, type: DataType | string, compute: RowFunction): Rows {
  if (typeof compute !== "function")
    throw new HeadraceError(
      "INVALID_ARGUMENT",
      'withColumn takes a name, a type such as "int", and a function of a row.',
    );
  const [added] = checkSchema({
    fields: [field(checkName(name), typeof type === "string" ? parseType(type) : type)],
  }).fields;
  const { fields } = input.plan.schema;
  const found = fields.findIndex((column) => column.name === name);
  const place = found < 0 ? fields.length : found;
  const schema = checkSchema({ fields: fields.toSpliced(place, 1, added) });

  const isWanted = ({ columns }: Scan): boolean => fieldNames(columns).includes(name);
  const demands = (scan: Scan): Demand[] => {
    const filters = scan.filters.filter((filter) => conditionPaths(filter).every(([column]) => column !== name));
    return [
      demandOn(input, { columns: isWanted(scan) ? input.plan.schema : scan.columns, filters, limit: scan.limit }),
    ];
  };
  const description = `compute ${name} by a JavaScript function`;
  return derive({ description, inputs: [input], demands }, schema, async function* (host, scan) {
    for await (const batch of readDemand(demands(scan)[0], host)) {
      if (!isWanted(scan)) yield batch;
      else
        yield { ...batch, schema, columns: batch.columns.toSpliced(place, 1, computed(added, compute, batch, host)) };
    }
  });
}

function computed({ name, type }: Field, compute: RowFunction, batch: Batch, host: Host): Column {
  const owner = `The function of withColumn(${quoted(name)})`;
  return columnFromValues(name, type, callOnRows(compute, batch, owner), {
    onMisfit(misfit) {
      const remedy = "Return null for such a row, or give the column another type.";
      throw new HeadraceError("INVALID_ARGUMENT", `${owner} gave a wrong value: ${describeMisfit(misfit)}. ${remedy}`);
    },
    onRounded: (rounded) =>
      host.report("changed-value", () => ({
        message: describeRounded(rounded),
        remedy: "To keep it whole, give withColumn a decimal or a string type.",
      })),
  });
}

function callOnRows(rowFunction: RowFunction, batch: Batch, owner: string): unknown[] {
  const read = rowReader(batch);
  const results = new Array<unknown>(batch.numRows);
  for (let row = 0; row < batch.numRows; row++) {
    try {
      results[row] = rowFunction(read(row));
    } catch (cause) {
      throw new HeadraceError("PLUGIN_FAILED", `${owner} failed: ${messageOf(cause)}`, { cause });
    }
    refusePromise(results[row], owner);
  }
  return results;
}

/** A promise is truthy, so an async filter would keep every row. */
function refusePromise(result: unknown, owner: string): void {
  if (typeof (result as PromiseLike<unknown> | null | undefined)?.then !== "function") return;
  void handled(Promise.resolve(result));
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    `${owner} gave a promise. It must answer at once: fetch what it needs first, or loop over the rows with for await.`,
  );
}
