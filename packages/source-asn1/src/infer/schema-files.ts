import { HeadraceError, listFiles, type Host } from "@headrace/core";
import type { SourceFile } from "../notation/lexer.js";
import type { Asn1Options } from "../options.js";
import { readMarkedText, readText } from "../values/standard.js";

const MAX_SCHEMA_BYTES = 32 << 20;
const SCHEMA_NAME = /\.(asn1?|mib|smi)$/i;
/** Word's punctuation, in a file that Windows saved. */
const WINDOWS_1252: Readonly<Record<string, string>> = {
  "\x85": "…",
  "\x91": "‘",
  "\x92": "’",
  "\x93": "“",
  "\x94": "”",
  "\x96": "–",
  "\x97": "—",
};

export interface SchemaFiles {
  readonly type: "asn" | "json";
  readonly files: readonly SourceFile[];
}

/** Reads what `schemaFilePath` names, from any store. Of a directory, it takes the files that are named as schemas. */
export async function readSchemaFiles(
  { schemaFilePath, schemaFileType }: Pick<Asn1Options, "schemaFilePath" | "schemaFileType">,
  host: Host,
): Promise<SchemaFiles> {
  // A comma within a glob's braces separates nothing.
  const paths = schemaFilePath!
    .split(/,(?![^{]*\})/)
    .map((path) => path.trim())
    .filter(Boolean);
  const files: SourceFile[] = [];
  let size = 0;
  for (const path of paths) {
    const store = await host.store(path);
    let { files: listed } = await listFiles([path], host);
    if ((await store.stat(path))?.isDirectory) {
      const named = listed.filter((file) => (schemaFileType === "json" ? /\.json$/i : SCHEMA_NAME).test(file.path));
      listed = named.length > 0 ? named : listed.filter((file) => /\.(json|txt)$/i.test(file.path));
    }
    for (const file of listed) {
      if ((size += file.size) > MAX_SCHEMA_BYTES)
        throw new HeadraceError("LIMIT_EXCEEDED", `the schema files come to more than ${MAX_SCHEMA_BYTES} bytes.`, {
          place: { file: file.path },
        });
      const chunks: Uint8Array[] = [];
      for await (const chunk of store.read(file, 0, Infinity)) chunks.push(chunk);
      files.push({ path: file.path, text: decode(Buffer.concat(chunks)) });
    }
  }
  if (files.length === 0)
    throw new HeadraceError("PATH_NOT_FOUND", "there are no .asn files here.", { place: { file: schemaFilePath } });
  const type = schemaFileType ?? (files.every(({ path }) => /\.json$/i.test(path)) ? "json" : "asn");
  if (type === "json" && files.length > 1)
    throw new HeadraceError("INVALID_OPTION", "A JSON schema is one file, but schemaFilePath names several.");
  return { type, files };
}

function decode(bytes: Buffer): string {
  const text =
    readMarkedText(bytes) ??
    readText(bytes).replace(/[\x85\x91-\x94\x96\x97]/g, (character) => WINDOWS_1252[character]);
  return text.replace(/^\uFEFF/, " ");
}
