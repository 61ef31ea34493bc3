import { columnAt, HeadraceError, nullColumns, takeColumn, type Batch, type BatchTransform } from "@headrace/core";
import type { Bound } from "./bind.js";
import { castColumn, type OnLoss } from "./cast/cast.js";
import { explode, rowLimit, type Explosion } from "./explode.js";
import { navigate, type Typed } from "./navigate.js";

export interface StepArguments {
  readonly statements: readonly Bound[];
  readonly strict: boolean;
  readonly timeZone: string;
}

/** A value for each row of a scope. */
interface Scoped extends Typed {
  readonly scope: number;
}

/** Works out each statement once, on the columns as they are. Rows are repeated only at the end, by one gather for each output. */
const quenyaStep: BatchTransform<StepArguments> = ({ statements, strict, timeZone }, host) => {
  const schema = { fields: statements.flatMap(({ output }) => output ?? []) };
  const onLoss: OnLoss = (kind, describe) => {
    if (strict) throw new HeadraceError("INVALID_ARGUMENT", `In strict mode, ${describe()}. Choose another type.`);
    host.report(kind, () => ({
      message: describe(),
      remedy: "Choose another type, or set strict to refuse such values.",
    }));
  };

  return function* (batch: Batch): Generator<Batch> {
    const explosions: Explosion[] = [];
    const values: (Scoped | undefined)[] = [];
    for (const { from, path, explodes, cast, output } of statements) {
      const start = typeof from === "string" ? { ...columnAt(batch, [from]), scope: 0 } : values[from ?? -1];
      const value = start && { ...navigate(start, path), scope: start.scope };
      if (value && explodes) {
        const { element } = value.type as Extract<Typed["type"], { kind: "array" }>;
        values.push({
          type: element,
          column: value.column.children![0],
          scope: explosions.push({ scope: value.scope, array: value.column }),
        });
      } else
        values.push(
          value && cast
            ? { type: cast, column: castColumn(output!.name, value, cast, timeZone, onLoss), scope: value.scope }
            : value,
        );
    }

    const outputs = values.filter((_, index) => statements[index].output);
    const limit = rowLimit(
      outputs.filter((output) => output !== undefined),
      explosions.length,
    );
    for (const frame of explode(batch.numRows, explosions, limit)) {
      const numRows = frame[0].length;
      const nulls = nullColumns();
      const columns = outputs.map((output, index) => {
        if (!output) return nulls(schema.fields[index].type, numRows);
        return explosions.length === 0 ? output.column : takeColumn(output.type, output.column, frame[output.scope]);
      });
      yield { schema, numRows, columns };
    }
  };
};

export default quenyaStep;
