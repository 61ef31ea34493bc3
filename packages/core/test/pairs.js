import { fileURLToPath } from "node:url";
import { createContext as createBareContext } from "@headrace/core";
import { reading } from "../../../test/support.js";

const module = new URL("fixtures/pairs.js", import.meta.url);

export const PAIRS = fileURLToPath(module);
export const createContext = (options) =>
  createBareContext({ plugins: [{ kind: "provider", names: ["pairs"], module: module.href }], ...options });
export const read = reading(createContext, "pairs");
export const numbered = (count) => Array.from({ length: count }, (_, id) => ({ id, text: "ab".repeat(id % 50) }));
export const asText = (rows) => rows.map(({ id, text }) => `${id},${text}\n`).join("");
