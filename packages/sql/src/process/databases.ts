import { randomUUID } from "node:crypto";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { DuckDBInstance, type DuckDBConnection } from "@duckdb/node-api";
import type { Database } from "../duckdb/protocol.js";
import { setUpPlanner } from "./planner.js";
import { ScanFunction } from "./scan-function.js";

export interface Session {
  readonly connection: DuckDBConnection;
  readonly scans: ScanFunction;
}

interface Opened {
  readonly instance: DuckDBInstance;
  readonly scans: ScanFunction;
}

const opened = new Map<Database, Promise<Opened>>();
/** Where large joins and sorts spill. DuckDB makes each when it first needs it. */
export const spillDirectories: string[] = [];

/** A connection for one job. The jobs of a database share its threads and its limit on memory. */
export async function connect(database: Database): Promise<Session> {
  if (!opened.has(database)) opened.set(database, open(database));
  const { instance, scans } = await opened.get(database)!;
  return { connection: await instance.connect(), scans };
}

/** After an internal error a database refuses all work, so later jobs get a new one. */
export function noteFailure(database: Database, message: string): void {
  if (/^(INTERNAL|FATAL) Error/m.test(message)) opened.delete(database);
}

async function open(database: Database): Promise<Opened> {
  const spillDirectory = join(tmpdir(), `headrace-${randomUUID()}`);
  spillDirectories.push(spillDirectory);
  const instance = await DuckDBInstance.create(":memory:", {
    autoinstall_known_extensions: "false",
    autoload_known_extensions: "false",
    enable_external_file_cache: "false",
    temp_directory: spillDirectory,
    ...memoryLimit(),
    // Otherwise a shared thread keeps a task to its end, while the job's own thread spins.
    scheduler_process_partial: "true",
    ...(database === "parallel" ? {} : { threads: "1" }),
  });
  const connection = await instance.connect();
  await connection.run("SET GLOBAL TimeZone = 'UTC'; SET GLOBAL Calendar = 'gregorian'");
  if (database === "planner") await setUpPlanner(connection);
  const scans = new ScanFunction();
  connection.registerTableFunction(scans.definition);
  return { instance, scans };
}

/** Without one, DuckDB takes up to 80% of the machine's memory before it spills, which a server may not have to spare. */
function memoryLimit(): { readonly memory_limit?: string } {
  const limit = process.env.HEADRACE_SQL_MEMORY;
  if (!limit) return {};
  if (/^\d+(\.\d+)? ?[MG]i?B$/i.test(limit)) return { memory_limit: limit };
  throw new Error("HEADRACE_SQL_MEMORY must be a size such as 500MB or 2GB.");
}
