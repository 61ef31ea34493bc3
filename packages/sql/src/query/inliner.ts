import type { Schema } from "@headrace/core";
import type { SqlTable } from "@headrace/core/sql";
import { findAmbiguities, sqlSchema, type Ambiguity, type Mentions } from "../duckdb/names.js";
import { identifier } from "../text/quote.js";
import { nestedCopy, type Piece, type Statements } from "./template.js";

/** A table's fields, before and after they were given names for SQL. */
export interface Renaming {
  readonly original: Schema;
  readonly renamed: Schema;
}

/** A query with all its views written out. */
export interface Expansion {
  /** Statements that put our views in DuckDB's catalog, if the query looks there, and then the query. */
  readonly statements: Statements;
  readonly mentions: Mentions;
  readonly renamings: ReadonlySet<Renaming>;
  /** Those within DataFrame methods, which no query around them can add to. */
  readonly settled: readonly Ambiguity[];
  /** How many times a view of a query was written out. */
  readonly viewUses: number;
}

/** A query that can stand within another. */
export interface View extends Expansion {
  /** With the names that DuckDB gives. */
  readonly schema: Schema;
}

/** Whether some text is a user's query, or stands for a DataFrame method. */
export type Origin = "query" | "method";

/** The view that a table is, if it is one. */
export type ViewOf = (table: SqlTable) => Promise<View | undefined>;

export function ambiguitiesIn({ renamings, mentions, settled }: Expansion): Ambiguity[] {
  const found = [...renamings].flatMap(({ original, renamed }) =>
    findAmbiguities({ kind: "struct", ...original }, { kind: "struct", ...renamed }, mentions),
  );
  return [...new Map([...settled, ...found].map((ambiguity) => [JSON.stringify(ambiguity), ambiguity])).values()];
}

/** Gives the pieces for tables, and gathers what their views mention. */
export class Inliner {
  readonly mentions: Set<string>;
  readonly renamings = new Set<Renaming>();
  readonly settled: Ambiguity[] = [];
  viewUses = 0;
  readonly #own: Mentions;
  readonly #viewOf: ViewOf;
  readonly #origin: Origin;

  constructor(own: Mentions, viewOf: ViewOf, origin: Origin) {
    this.mentions = new Set(own);
    this.#own = own;
    this.#viewOf = viewOf;
    this.#origin = origin;
  }

  /** A table in parentheses, whose columns have the names that the query knows them by. */
  async piecesOf(table: SqlTable): Promise<Piece[]> {
    const view = await this.#viewOf(table);
    if (!view) return this.#scan(table);
    const { fields } = table.query ? sqlSchema(view.schema, this.#own) : this.#rename(view.schema, "method");
    const columns = fields.map(({ name }) => identifier(name)).join(", ") || "_";
    return ["(FROM ", ...this.#inline(view), ` AS _(${columns}))`];
  }

  /** The same under any names, which spares DuckDB a projection of every column. */
  async unnamedPiecesOf(table: SqlTable): Promise<Piece[]> {
    const view = await this.#viewOf(table);
    return view ? this.#inline(view) : this.#scan(table);
  }

  /** The statements, with all that their tables have brought. */
  expansion(statements: Statements): Expansion {
    const { mentions, renamings, settled, viewUses } = this;
    return { statements, mentions, renamings, settled, viewUses };
  }

  #scan(table: SqlTable): Piece[] {
    return [{ kind: "table", table, schema: this.#rename(table.schema, this.#origin) }];
  }

  #inline(view: View): Piece[] {
    for (const mention of view.mentions) this.mentions.add(mention);
    for (const renaming of view.renamings) this.renamings.add(renaming);
    this.settled.push(...view.settled);
    this.viewUses += 1 + view.viewUses;
    return ["(", ...nestedCopy(view.statements.at(-1)!), "\n)"];
  }

  /** A nested field has one name in all of a chain of methods, so no text has a say in that. */
  #rename(original: Schema, origin: Origin): Schema {
    const asMentioned = sqlSchema(original, this.#own);
    const { fields } = origin === "method" ? sqlSchema(original) : asMentioned;
    const renamed = { fields: fields.map((field, place) => ({ ...field, name: asMentioned.fields[place].name })) };
    this.renamings.add({ original, renamed });
    return renamed;
  }
}
