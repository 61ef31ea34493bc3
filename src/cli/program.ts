import { readFileSync } from "node:fs";
import { Command, Option } from "commander";
import { printDump } from "./asn1-dump.js";
import {
  contextFlags,
  inputFlags,
  loadFlags,
  optionFlag,
  rowFlags,
  saveFlags,
  wholeNumber,
  writeOptionFlag,
  type InputFlags,
} from "./flags.js";
import { printFormats } from "./formats.js";
import { loadInput, withInput } from "./input.js";
import { printListing } from "./ls.js";
import { newSource } from "./new-source.js";
import { printableDdl, printableJson } from "./printable.js";
import { rowType } from "./row-type.js";
import { withSession } from "./session.js";
import { addSqlCommand } from "./sql.js";
import { planOutput, printStream, save, type WriteFlags } from "./write.js";

/** The sample of a log has at least this many of its rows. */
const SAMPLED_ROWS = 10_000;

export function createProgram(): Command {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  const program = new Command("headrace")
    .description("Reads awkward data as typed tables.")
    .version(version)
    .exitOverride();

  loadFlags(program.command("schema").description("print the columns and their types"))
    .addOption(new Option("--to <form>", "how to print them").choices(["tree", "ddl", "json", "ts"]).default("tree"))
    .action((paths: string[], flags: InputFlags & { to: string }) =>
      withInput(paths, flags, async (df) => {
        if (flags.to === "tree") df.printSchema();
        else if (flags.to === "ts") console.log(rowType(df.schema));
        else console.log(flags.to === "ddl" ? printableDdl(df.schema) : printableJson(df.schema));
      }),
    );

  rowFlags(inputFlags(program.command("show").description("print the first rows as a table")))
    .option("--vertical", "print each row as a list of its values")
    .option("--truncate <width>", "the most that a cell shows; 0 is all", wholeNumber, 60)
    .action((paths: string[], { limit, ...flags }: InputFlags & { vertical?: boolean; truncate: number }) =>
      withInput(
        paths,
        flags,
        (df, { signal }) => df.show({ rows: limit, vertical: flags.vertical, truncate: flags.truncate, signal }),
        { progress: false },
      ),
    );

  inputFlags(program.command("count").description("print the number of rows")).action(
    async (paths: string[], flags: InputFlags) =>
      console.log(String(await withInput(paths, flags, (df, { signal }) => df.count({ signal })))),
  );

  writeOptionFlag(rowFlags(inputFlags(program.command("cat").description("write all rows to standard output"))))
    .option("--to <format>", "jsonl, csv, arrow, or another format that can be written", "jsonl")
    .option("--wait", "wait for the end of a slow pipe, and take the columns from all of it")
    .action((paths: string[], flags: WriteFlags & { wait?: boolean }) =>
      withSession(
        flags,
        async (session) => {
          const { input, writer } = await planOutput(session.context, flags);
          await printStream(writer(await loadInput(paths, input, session, { mayBeLive: !flags.wait })), session.signal);
        },
        { progress: !process.stdout.isTTY, paths },
      ),
    );

  const convert = program
    .command("convert")
    .usage("[options] <input...> <output>")
    .description("write the inputs to the last path, in the format of its extension");
  saveFlags(writeOptionFlag(rowFlags(inputFlags(convert))))
    .option("--to <format>", "the format to write, where the output's name does not tell")
    .action((paths: string[], flags: WriteFlags) => {
      if (paths.length < 2) convert.error("error: give an input and an output");
      const target = paths.at(-1)!;
      return withSession(
        flags,
        async (session) => {
          const { input, writer } = await planOutput(session.context, flags, target);
          // What is not converted is lost for good, so the columns come from all the rows, unless few are wanted.
          const defaults = { scanKeys: flags.limit === undefined || flags.limit > SAMPLED_ROWS };
          const df = await loadInput(paths.slice(0, -1), input, session, { defaults });
          await save(writer(df), target, flags, session.signal);
        },
        { saves: true, paths },
      );
    });

  addSqlCommand(program);

  contextFlags(
    program
      .command("formats")
      .description("list the formats and their options")
      .argument("[format]", "show only this one"),
  ).action((format: string | undefined, flags: InputFlags) =>
    withSession(flags, ({ context }) => printFormats(context, format)),
  );

  optionFlag(
    program
      .command("asn1")
      .description("look into ASN.1 files")
      .command("dump")
      .description("print the tag tree, with offsets"),
  )
    .argument("<file>", "a BER, DER or PEM file; - is standard input")
    .option("--schema <path>", "ASN.1 modules, for the names of fields")
    .option("-n, --limit <values>", "at most this many values", wholeNumber)
    .action((path: string, { schema, option, limit }: InputFlags) => {
      const flags = {
        format: "asn1-dump",
        limit,
        workers: 0,
        option: { ...option, ...(schema !== undefined && { schemaFilePath: schema }) },
      };
      return withInput([path], flags, (df, { signal }) => printDump(df, signal), { progress: false });
    });

  contextFlags(
    optionFlag(
      program
        .command("ls")
        .description("list files, on any store")
        .argument("<path...>", "directories, files or globs"),
    ),
  ).action((paths: string[], flags: InputFlags) =>
    withInput(
      paths,
      { ...flags, format: "webhdfs", option: { ...flags.option, output: "LIST", details: "true" } },
      (df, { signal }) => printListing(df, paths, signal),
      { progress: false },
    ),
  );

  loadFlags(program.command("dsl").description("print a Quenya program that flattens every field"))
    .option("--short", "qualify aliases only where they would collide")
    .action((paths: string[], flags: InputFlags & { short?: boolean }) =>
      withInput(paths, flags, async (df) => (await import("@headrace/quenya")).printDsl(df, !flags.short)),
    );

  program
    .command("new-source")
    .description("write a package for a new format, ready to build and test")
    .argument("<name>", "the format's name, and the new folder's")
    .action(newSource);

  return program;
}
