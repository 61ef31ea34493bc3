// The option that says which type goes with an identifier, where the schema does not.
import { HeadraceError, quoted } from "@headrace/core";
import { integerContents, oidContents } from "../values/encode.js";
import type { Resolved } from "./resolve.js";

const ENTRY =
  /^\s*(?:([A-Za-z][\w-]*)\s*:)?\s*(-?\d+|[0-2](?:\.\d+)+)\s*=\s*([A-Z][\w-]*(?:\.[A-Z][\w-]*)?|[A-Z]+ [A-Z]+)\s*$/;

export interface GivenType {
  /** The name of the members that it is for. Without one it is for every open type. */
  readonly member?: string;
  readonly idKind: "oid" | "integer";
  /** The identifier's BER contents, in hex. */
  readonly key: string;
  readonly type: Resolved;
}

export function readTypesById(entries: readonly string[], resolve: (name: string) => Resolved): GivenType[] {
  return entries.map((entry) => {
    const [, member, id, name] = ENTRY.exec(entry) ?? [];
    const isOid = id?.includes(".");
    const contents = isOid ? oidContents(id) : id && integerContents(BigInt(id));
    if (!contents) {
      const message = `In typesById, ${quoted(entry)} is not like 1.2.840.1=Type, 7=Type or member:1.2.840.1=Type.`;
      throw new HeadraceError("INVALID_OPTION", message);
    }
    return { member, idKind: isOid ? "oid" : "integer", key: contents.toString("hex"), type: resolve(name) };
  });
}
