// The part of inference that does not care where records come from: files, or the cells of a column.
import { loadEncoding } from "../files/encoding.js";
import type { HiveLayout } from "../files/hive.js";
import type { Host, LoadRequest, Relation } from "../plugin/contracts.js";
import { toSchema } from "../schema/ddl.js";
import { findField } from "../schema/paths.js";
import { field } from "../schema/types.js";
import { zoneOption } from "../values/zones.js";
import { loadDecoder, resolveDecoder } from "./custom-decoder.js";
import type { FileFormat, Inferred, InferRequest } from "./format.js";
import { CORRUPT_RECORD, createLayout, extraColumns, layoutSchema, recordColumns } from "./layout.js";
import type { FileOptions } from "./options.js";
import type { FileState } from "./state.js";

/** Its options are resolved, and its schema is the user's or else the custom decoder's. */
export interface SettledRequest extends LoadRequest<FileOptions> {
  /** A custom decoder, as the host pinned it. */
  readonly decoder?: string;
}

export interface RecordRelation extends Omit<Relation, "inventory"> {
  readonly state: FileState;
}

/** Finds what is wrong with the options before any data is read. */
export async function settleRequest(
  format: FileFormat,
  given: LoadRequest<FileOptions>,
  host: Host,
): Promise<SettledRequest> {
  const options = format.resolveOptions?.(given) ?? given.options;
  zoneOption(options.timeZone);
  if (options.encoding !== undefined) await loadEncoding(options.encoding);
  const decoder = await resolveDecoder(options, host);
  const decoderSchema = decoder === undefined ? undefined : (await loadDecoder(decoder, host)).schema;
  const schema = given.schema ?? (decoderSchema === undefined ? undefined : toSchema(decoderSchema));
  return { ...given, options, schema, decoder };
}

/** Asks the format for its columns, and puts them together with those of directories and options. */
export async function inferRecords(
  format: FileFormat,
  { decoder, ...request }: SettledRequest & InferRequest<FileOptions>,
  hive: HiveLayout,
  host: Host,
): Promise<RecordRelation> {
  const { options, schema: userSchema } = request;
  const extras = extraColumns(options, format.binary ?? false, userSchema);
  const schema = userSchema && recordColumns(userSchema, extras, hive);
  const inferred: Inferred<unknown> =
    typeof format.schema === "function"
      ? await format.schema({ ...request, schema }, host)
      : { schema: toSchema(format.schema) };
  const records = schema && !inferred.replacesSchema ? schema : inferred.schema;
  const wantsCorrupt =
    inferred.hasMalformed && (options.mode ?? "permissive") === "permissive" && !findField(records, CORRUPT_RECORD);
  const layout = createLayout(
    records,
    { ...extras, corrupt: extras.corrupt ?? (wantsCorrupt ? field(CORRUPT_RECORD, "string") : undefined) },
    hive,
    userSchema,
  );
  return {
    schema: layoutSchema(layout, inferred.replacesSchema ? undefined : userSchema),
    state: { options, layout, format: inferred.state, isInferred: !userSchema, decoder },
    problems: inferred.problems,
    muted: inferred.muted,
  };
}
