import type { Context, FormatDescription } from "@headrace/core";

type OptionDescription = FormatDescription["options"][number];

/** Prints each format with its options. Those that several formats share are printed once, at the end. */
export async function printFormats(context: Context, only: string | undefined): Promise<void> {
  const described = await Promise.all(
    (only === undefined ? context.formats() : [only]).map((name) => context.describeFormat(name)),
  );
  const formats = [...new Map(described.map((format) => [format.name, format])).values()].sort((a, b) =>
    a.name < b.name ? -1 : 1,
  );
  const uses = formats.flatMap(({ options }) => options.map(optionLines));
  const shared = new Set(
    uses.filter((lines) => uses.filter((other) => other === lines).length > Math.max(1, formats.length / 2)),
  );
  const sections = formats.map(({ name, aliases, description, options, writer }) => [
    `${name}: ${description}`,
    ...(aliases.length > 0 ? [`  also named ${aliases.join(", ")}`] : []),
    ...options.map(optionLines).filter((lines) => !shared.has(lines)),
    ...(writer ? [` when writing ${writer.extensions.join(", ")}`, ...writer.options.map(optionLines)] : []),
  ]);
  if (shared.size > 0) sections.push(["Options of every file format", ...shared]);
  console.log(sections.map((lines) => lines.join("\n")).join("\n\n"));
}

function optionLines({ name, aliases, takes, description, default: byDefault }: OptionDescription): string {
  const fallback = byDefault === undefined || byDefault === "" ? "" : `; default ${JSON.stringify(byDefault)}`;
  return `  ${[name, ...aliases].join(", ")} (${takes}${fallback})\n      ${description}`;
}

/** The names and aliases of these formats' read options, in lower case. */
export async function optionNames(context: Context, formats: readonly string[]): Promise<string[]> {
  const described = await Promise.all(formats.map((name) => context.describeFormat(name)));
  return described
    .flatMap(({ options }) => options.flatMap(({ name, aliases }) => [name, ...aliases]))
    .map((name) => name.toLowerCase());
}
