// What a format must be, and which of its options count, for it to parse a column.
import { recordFormatOf } from "../file-source/define.js";
import type { FileFormat } from "../file-source/format.js";
import type { FileOptions } from "../file-source/options.js";
import type { DataSourceProvider } from "../plugin/contracts.js";
import { OptionSet, type Options, type OptionSchema } from "../plugin/options.js";
import { spelling } from "../plugin/registry.js";
import { toSchema } from "../schema/ddl.js";
import type { DataType, Schema } from "../schema/types.js";
import { HeadraceError } from "../support/errors.js";
import { quoted } from "../support/printable.js";

export interface ColumnOptions {
  readonly options: FileOptions;
  readonly schema?: Schema;
  /** For `explain`: `name=value` for each that differs from its default, without secrets. */
  readonly described: readonly string[];
}

export function requireRecordFormat(provider: DataSourceProvider): FileFormat {
  const format = recordFormatOf(provider);
  if (format) return format;
  throw new HeadraceError(
    "INVALID_ARGUMENT",
    `The format ${quoted(provider.name)} has no decoder of single records, so it cannot parse a column. ` +
      "Use a format of records. A plugin must be made with defineFileSource, of a @headrace/core that has df.parse.",
  );
}

/** Checks options as a read does, takes out `schema`, and refuses those that mean nothing for a column of this type. */
export async function columnOptions(
  provider: DataSourceProvider,
  name: string,
  given: Options,
  type: DataType,
): Promise<ColumnOptions> {
  const optionSet = new OptionSet(provider.options);
  const known = optionSet.known(given);
  const others = Object.keys(given).filter((key) => !Object.hasOwn(known, key) && given[key] !== undefined);
  if (spelling(others, "failOn") !== undefined)
    throw invalid("failOn is not an option of parse. Set it on the read or the context, and it covers parsing too.");
  const schemaKey = spelling(others, "schema");
  const rest = Object.entries(given).filter(
    ([key]) => Object.hasOwn(known, key) || spelling([key], "schema") === undefined,
  );
  const options = await optionSet.parse(Object.fromEntries(rest), `The format "${name}"`);

  for (const [option, schema] of Object.entries<OptionSchema>(provider.options?.properties ?? {})) {
    // `false` for a switch that is off anyway, as CSV's header is, asks for nothing.
    if (schema.filesOnly && options[option] !== undefined && options[option] !== (schema.default ?? false))
      throw invalid(`The option "${option}" is about files, and means nothing for a column. Leave it out of parse.`);
  }
  if (options.encoding !== undefined && type === "string")
    throw invalid('The option "encoding" is for binary cells, and this column is text already. Give it to the read.');
  return {
    options: options as FileOptions,
    schema: schemaKey === undefined ? undefined : toSchema(given[schemaKey] as Schema | string),
    described: optionSet.describe(options),
  };
}

function invalid(message: string): HeadraceError {
  return new HeadraceError("INVALID_OPTION", message);
}
