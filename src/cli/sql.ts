import { printable } from "@headrace/core";
import type { Command } from "commander";
import { contextFlags, keyValue, optionFlag, problemFlags, saveFlags, wholeNumber, writeOptionFlag } from "./flags.js";
import { prompt } from "./prompt.js";
import { withSession, type Session } from "./session.js";
import { planOutput, printStream, save, type WriteFlags } from "./write.js";

const TABLE_ROWS = 100;

interface SqlFlags extends WriteFlags {
  readonly output?: string;
  readonly param?: Readonly<Record<string, string>>;
}

export function addSqlCommand(program: Command): void {
  const command = program.command("sql").description("run SQL over any format.`path`");
  saveFlags(problemFlags(contextFlags(writeOptionFlag(optionFlag(command)))))
    .argument("[query]", "without it, a prompt, or the text on standard input")
    .option("-p, --param <name=value>", "the value of $name; may be repeated", keyValue)
    .option("-n, --limit <rows>", `at most this many rows (default: all, or ${TABLE_ROWS} in a table)`, wholeNumber)
    .option("--to <format>", "jsonl, csv, arrow or another format, in place of a table")
    .option("--output <path>", "write the result here, in the format of its extension")
    .action(async (query: string | undefined, flags: SqlFlags) => {
      if (query === undefined && process.stdin.isTTY)
        return prompt(flags, (text, session) => runSql(text, flags, session));
      const text = query ?? (await (await import("node:stream/consumers")).text(process.stdin));
      const paths = flags.output === undefined ? [] : [flags.output];
      const saves = paths.length > 0;
      return withSession(flags, (session) => runSql(text, flags, session), { progress: saves, saves, paths });
    });
}

async function runSql(text: string, flags: SqlFlags, { context, signal }: Session): Promise<void> {
  const output = (flags.to ?? flags.output) === undefined ? undefined : await planOutput(context, flags, flags.output);
  const df = await context.sql(text, flags.param ?? {}, { readOptions: (output?.input ?? flags).option });
  if (df.schema.fields.length === 0) return;
  if (!output && df.schema.fields[1]?.name === "explain_value") {
    for await (const row of df.rows({ signal })) console.log(String(row.explain_value).replace(/[^\n]+/g, printable));
    return;
  }
  if (!output) return df.show({ rows: flags.limit ?? TABLE_ROWS, signal });
  const writer = output.writer(flags.limit === undefined ? df : df.limit(flags.limit));
  await (flags.output === undefined ? printStream(writer, signal) : save(writer, flags.output, flags, signal));
}
