// The notation as it was written. Values, constraints and parameters stay tokens until something needs their meaning.
import type { Token } from "./lexer.js";

export type Tokens = readonly Token[];

export interface NamedItem {
  readonly name: string;
  readonly value?: Tokens;
  /** Whether it follows an extension marker. */
  readonly addition: boolean;
}

export interface Component {
  /** Absent for COMPONENTS OF. */
  readonly name?: string;
  readonly type: TypeSyntax;
  readonly optional: boolean;
  readonly default?: Tokens;
  readonly addition: boolean;
}

export interface Reference {
  readonly kind: "reference";
  readonly module?: string;
  readonly name: string;
  readonly parameters?: readonly Tokens[];
  /** The `&field` names that follow a class or an object. */
  readonly fields: readonly string[];
}

export type TypeSyntax = { readonly token: Token; readonly constraints?: readonly Tokens[] } & (
  | Reference
  | { readonly kind: "universal"; readonly name: string; readonly items: readonly NamedItem[] }
  | { readonly kind: "sequence" | "set" | "choice"; readonly components: readonly Component[] }
  | { readonly kind: "list"; readonly set: boolean; readonly element: TypeSyntax }
  | {
      readonly kind: "tagged";
      readonly tagClass: number;
      readonly number: Tokens;
      readonly mode?: string;
      readonly inner: TypeSyntax;
    }
  | { readonly kind: "selection"; readonly name: string; readonly inner: TypeSyntax }
  | { readonly kind: "open" }
  /** The type of each field that has one. */
  | { readonly kind: "class"; readonly fields: ReadonlyMap<string, Tokens> }
);

export interface Assignment {
  readonly token: Token;
  readonly parameters?: readonly string[];
  /** The type that is named, or that governs the value. */
  readonly type: TypeSyntax;
  /** For a value, an object, or a set of either. */
  readonly value?: Tokens;
}

export interface Module {
  readonly name: string;
  readonly tagging: "EXPLICIT" | "IMPLICIT" | "AUTOMATIC";
  /** The module that each imported name comes from. */
  readonly imports: ReadonlyMap<string, string>;
  readonly assignments: ReadonlyMap<string, Assignment>;
}
