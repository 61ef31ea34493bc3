import { once } from "node:events";

/** Writes to standard output, and waits while its reader lags. */
export async function writeOut(chunk: string | Uint8Array): Promise<void> {
  if (!process.stdout.write(chunk)) await once(process.stdout, "drain");
}
