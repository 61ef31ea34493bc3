import {
  field,
  HeadraceError,
  maxBatchRows,
  quoted,
  recordCount,
  type Host,
  type Inferred,
  type InferRequest,
  type Problem,
  type Schema,
} from "@headrace/core";
import type { Habit } from "./cells.js";
import { csvBlocks } from "./framing.js";
import { gridCutter, type GridCutter } from "./grid.js";
import { dialectOf, type CsvOptions } from "./options.js";
import type { FileLayout, Preamble } from "./preamble.js";
import { tally } from "./tally.js";
import { TypeVote } from "./types.js";

/** What every task knows. */
export interface CsvState {
  /** For each column, the name in the files' headers that feeds it. */
  readonly sources: readonly string[];
  readonly habits: readonly (Habit | null)[];
  /** Those of a user's schema. Without one, the types were inferred. */
  readonly givenNames: readonly string[];
  /** That of every cell, when a column is parsed. One cell is too little to tell its separator by. */
  readonly cellLayout?: FileLayout;
  /** Those of streams, by file. */
  readonly preambles?: Readonly<Record<string, Preamble>>;
}

interface Found {
  /** What headers are matched by. A column has none until a file with a header has it. */
  key?: string;
  name: string;
  readonly file: string;
  readonly vote: TypeVote;
}

/** Headers are matched without regard to case or to the blanks around names. */
export const headerKey = (name: string): string => name.trim().toLowerCase();

export async function inferSchema(request: InferRequest<CsvOptions>, host: Host): Promise<Inferred<CsvState>> {
  const preambles: Record<string, Preamble> = {};
  const inferred = await inferColumns(request, host, preambles);
  const more = request.isColumn ? { cellLayout: await cellLayoutOf(request, host) } : { preambles };
  return { ...inferred, state: { ...inferred.state!, ...more } };
}

async function cellLayoutOf({ inputs, options }: InferRequest<CsvOptions>, host: Host): Promise<FileLayout> {
  for await (const input of inputs())
    for await (const { layout } of csvBlocks(input, { options, givenNames: [] }, host)) return layout;
  return { dialect: dialectOf(options), names: [], hasHeader: false };
}

async function inferColumns(
  { inputs, options, schema }: InferRequest<CsvOptions>,
  host: Host,
  preambles: Record<string, Preamble>,
): Promise<Inferred<CsvState>> {
  dialectOf(options);
  const givenNames = schema?.fields.map(({ name }) => name) ?? [];
  if (schema && !options.header)
    return { schema, state: { sources: givenNames.map((_, index) => `_c${index}`), habits: [], givenNames } };
  const columns: Found[] = [];
  for await (const input of inputs()) {
    let cut: GridCutter | undefined;
    let found: Found[] | undefined;
    const keep = (preamble: Preamble): unknown => input.stream && (preambles[input.file] = preamble);
    for await (const block of csvBlocks(input, { options, givenNames }, host, keep)) {
      // The top of a stream cannot be judged before a row has come.
      if (input.stream?.isPaused && !found && recordCount(block) === 0 && !schema) continue;
      found ??= matchColumns(columns, block.layout, (name) => ({
        name,
        file: input.file,
        vote: new TypeVote(options),
      }));
      if (schema && !options.enforceSchema && block.layout.hasHeader)
        checkHeader(schema, block.layout.names, input.file);
      if (schema || !options.inferSchema) break;
      cut ??= gridCutter(block.layout.dialect, options);
      const votes = found.map(({ vote }) => vote);
      const size = maxBatchRows(votes.length);
      for (let first = 0; first < recordCount(block); first += size) {
        const rows = Math.min(size, recordCount(block) - first);
        cut(block, first, rows, votes.length, (grid) => tally(grid, votes, options));
      }
    }
  }
  const names = columns.map(({ key, name }) => key ?? name);
  if (schema) {
    // A schema that names the header's columns picks them. Any other renames them, by position.
    const keys = keysOf(givenNames);
    const known = new Set(names);
    return {
      schema,
      state: {
        sources: keys.every((key) => known.has(key)) ? keys : keys.map((_, index) => names[index] ?? ""),
        habits: [],
        givenNames,
      },
    };
  }

  const commaFile = columns.some(({ vote }) => vote.hasDecimalCommas);
  const verdicts = columns.map(({ vote }) => vote.verdict(commaFile));
  const problems = columns.flatMap(({ name, file, vote }, index): Problem[] => {
    const { doubt } = verdicts[index];
    return doubt
      ? [
          {
            kind: "ambiguous-column",
            file,
            message: `${quoted(name)} was left as text, because ${quoted(vote.example!)} ${doubt[0]}`,
            remedy: doubt[1],
          },
        ]
      : [];
  });
  if (columns.length > 1 && columns[0].key !== undefined) problems.push(...headerDoubts(columns));
  return {
    schema: { fields: columns.map(({ name }, index) => field(name, verdicts[index].type)) },
    state: { sources: names, habits: verdicts.map(({ habit }) => habit ?? null), givenNames },
    problems,
  };
}

/** The columns that a file's fields feed, which are added if they are new: by name if it has a header, else by place. */
function matchColumns(columns: Found[], { names, hasHeader }: FileLayout, create: (name: string) => Found): Found[] {
  const byKey = new Map(columns.flatMap((column) => (column.key === undefined ? [] : [[column.key, column] as const])));
  const isByPlace = !hasHeader || byKey.size === 0;
  return keysOf(names).map((key, index) => {
    const known = isByPlace ? columns.at(index) : byKey.get(key);
    const column = known ?? create(names[index]);
    if (!known) columns.push(column);
    if (hasHeader && column.key === undefined) Object.assign(column, { key, name: names[index] });
    return column;
  });
}

function headerDoubts(found: readonly Found[]): Problem[] {
  const doubt = (message: string, remedy: string): Problem[] => [
    { kind: "odd-header", file: found[0].file, message, remedy },
  ];
  if (found.slice(1).every(({ name }) => name.startsWith(" ")))
    return doubt("a space follows each separator, and was kept", "Set ignoreLeadingWhiteSpace=true.");
  const unnamed = found.filter(({ name }) => /^_c\d+$/.test(name)).length;
  return unnamed > found.length / 2
    ? doubt("most columns of the header have no name", "If the names are further down, set skipRows.")
    : [];
}

/** Names that would share a key keep their own spelling. */
export function keysOf(names: readonly string[]): string[] {
  const keys = names.map(headerKey);
  return new Set(keys).size === keys.length ? keys : [...names];
}

function checkHeader({ fields }: Schema, names: readonly string[], file: string): void {
  const missing = fields.find(({ name }) => !names.map(headerKey).includes(headerKey(name)));
  if (missing)
    throw new HeadraceError(
      "INVALID_SCHEMA",
      `the header has no column ${quoted(missing.name)}. Mend the schema, or leave out enforceSchema=false.`,
      { place: { file } },
    );
}
