import type { DataType, FieldPath, Schema } from "@headrace/core";
import { typeSql } from "../duckdb/scan-sql.js";

/** The SQL for the fields of a schema. It goes by place, since our names may differ in case alone, or be empty. */
export class Columns {
  readonly #schema: Schema;
  readonly #places: Map<string, number>;

  constructor(schema: Schema) {
    this.#schema = schema;
    this.#places = new Map(schema.fields.map(({ name }, place) => [name, place]));
  }

  has(name: string): boolean {
    return this.#places.has(name);
  }

  at([name, ...below]: FieldPath): { readonly sql: string; readonly type: DataType } {
    const place = this.#places.get(name)!;
    let sql = aliasAt(place);
    let { type } = this.#schema.fields[place];
    for (const member of below) {
      const { fields } = type as Schema;
      const index = fields.findIndex((field) => field.name === member);
      sql = `struct_extract_at(${sql}, ${index + 1})`;
      type = fields[index].type;
    }
    return { sql, type };
  }

  /** The same field in its own type or, if it holds single values, in a wider one. */
  as(path: FieldPath, wanted: DataType): string {
    const { sql, type } = this.at(path);
    return typeSql(type) === typeSql(wanted) ? sql : `CAST(${sql} AS ${typeSql(wanted)})`;
  }
}

/** An input under the names that `Columns` uses. Its columns are those of the schema from `first` on. */
export function aliased(input: number, { fields }: Schema, first = 0): string {
  const names = fields.map((_, place) => aliasAt(first + place)).join(", ");
  return `@${input} AS input_${input}${names && `(${names})`}`;
}

function aliasAt(place: number): string {
  return `"#${place + 1}"`;
}
