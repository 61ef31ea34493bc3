import type { HiveLayout } from "../files/hive.js";
import { UniqueNames } from "../schema/names.js";
import { findField } from "../schema/paths.js";
import { field, fieldNames, type Field, type Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";
import type { FileOptions } from "./options.js";

/** Which of a file source's columns come from where. */
export interface Layout {
  /** The columns that the format decodes. */
  readonly records: Schema;
  readonly directories: readonly Field[];
  readonly corrupt?: Field;
  readonly rescued?: Field;
  readonly file?: Field;
  readonly offset?: Field;
}

export const CORRUPT_RECORD = "_corrupt_record";

type Extras = Omit<Layout, "records" | "directories">;

/** The columns that options add. As in Spark, naming `_corrupt_record` in a schema is enough to get it. */
export function extraColumns(options: FileOptions, binary: boolean, userSchema: Schema | undefined): Extras {
  const corrupt =
    options.corruptRecordColumnName ?? userSchema?.fields.find(({ name }) => name === CORRUPT_RECORD)?.name;
  const rescued = options.rescuedDataColumn;
  return {
    corrupt: corrupt ? field(corrupt, binary ? "binary" : "string") : undefined,
    rescued: rescued ? field(rescued, "string") : undefined,
    ...(options.metadataColumns && { file: field("_file", "string", false), offset: field("_offset", "long", false) }),
  };
}

/** What is left of a user's schema for the format to decode. Any of it may be null in a malformed record. */
export function recordColumns(userSchema: Schema, extras: Extras, hive: HiveLayout): Schema {
  const others = new Set(
    [...extraFields(extras), ...hive.fields.map(({ name }) => findField(userSchema, name))].map((other) => other?.name),
  );
  return {
    fields: userSchema.fields.filter(({ name }) => !others.has(name)).map(({ name, type }) => field(name, type)),
  };
}

export function createLayout(
  records: Schema,
  extras: Extras,
  hive: HiveLayout,
  userSchema: Schema | undefined,
): Layout {
  const names = new UniqueNames(fieldNames(records));
  const directories = hive.fields.map((found) => {
    const { name, type } = (userSchema && findField(userSchema, found.name)) ?? found;
    return field(names.claim(name), type);
  });
  for (const { name } of extraFields(extras)) {
    if (names.claim(name) !== name)
      throw new HeadraceError(
        "INVALID_OPTION",
        `The options add a column ${quoted(name)}, but there is one already. Choose another name.`,
      );
  }
  return { records, directories, ...extras };
}

/** All the columns: those that the user named in the user's order, then the rest. */
export function layoutSchema(layout: Layout, userSchema: Schema | undefined): Schema {
  const fields = [...layout.records.fields, ...layout.directories, ...extraFields(layout)];
  const order = new Map(userSchema?.fields.map(({ name }, index) => [name, index]));
  return { fields: fields.sort((a, b) => (order.get(a.name) ?? order.size) - (order.get(b.name) ?? order.size)) };
}

function extraFields({ corrupt, rescued, file, offset }: Extras): Field[] {
  return [corrupt, rescued, file, offset].filter((extra) => extra !== undefined);
}
