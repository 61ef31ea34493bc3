import { createReadStream } from "node:fs";
import Papa from "papaparse";
import type { Outcome } from "../measure.js";

/** Streams typed row objects, a chunk at a time. */
export function scan(path: string): Promise<Outcome> {
  let [rows, sum] = [0, 0];
  return new Promise((resolve, error) =>
    Papa.parse<{ quantity: number }>(createReadStream(path, "utf8"), {
      header: true,
      dynamicTyping: true,
      skipEmptyLines: true,
      chunk({ data }) {
        rows += data.length;
        for (const { quantity } of data) sum += quantity;
      },
      complete: () => resolve({ rows, sum }),
      error,
    }),
  );
}
