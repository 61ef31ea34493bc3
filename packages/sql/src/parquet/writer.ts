import { HeadraceError, leafCount, quoted, Type } from "@headrace/core/plugin";
import type { FormatWriter, Schema, Static } from "@headrace/core";

/** Every column has an entry in the footer for each row group, and readers hold the footer whole. */
const MAX_FIELDS = 6000;

const options = Type.Object({
  compression: Type.Enum(["snappy", "zstd", "gzip", "none"], {
    default: "snappy",
    aliases: ["codec"],
    description: "How the pages are compressed.",
  }),
  rowGroupSize: Type.Optional(
    Type.Integer({
      minimum: 2048,
      description: "The rows in a row group. 122880 by default, or fewer if they are wide.",
    }),
  ),
  maxFields: Type.Optional(
    Type.Integer({
      minimum: 1,
      description: `More columns, with nested ones counted, are an error. ${MAX_FIELDS} by default.`,
    }),
  ),
});

export type ParquetWriteOptions = Static<typeof options>;

export const parquetWriter: FormatWriter<typeof options> = {
  extensions: [".parquet"],
  options,
  partFileBytes: 256 * 2 ** 20,
  async createEncoder(schema, settings, host) {
    if (schema.fields.length === 0) throw new HeadraceError("INVALID_SCHEMA", "Parquet needs at least one column.");
    checkWidth(schema, settings);
    const { createEncoder } = await import("./write/encoder.js");
    return createEncoder(schema, settings, host);
  },
};

function checkWidth(schema: Schema, { maxFields = MAX_FIELDS }: ParquetWriteOptions): void {
  const count = leafCount(schema);
  if (count <= maxFields) return;
  const widths = schema.fields.map((field) => ({ name: field.name, width: leafCount({ fields: [field] }) }));
  const widest = widths.reduce((most, next) => (next.width > most.width ? next : most));
  const remedy =
    widest.width > count / 2
      ? `${quoted(widest.name)} has ${widest.width}: if it is an object used as a map, read it with a schema that makes it a string`
      : "Select fewer";
  throw new HeadraceError(
    "LIMIT_EXCEEDED",
    `Parquet is written with up to ${maxFields} columns, nested ones included, and these are ${count}. ${remedy}. ` +
      "Or raise the write option maxFields.",
  );
}
