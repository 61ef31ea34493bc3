// The notation as it was written. Values, constraints and parameters stay tokens until something needs their meaning.
import type { HeadraceError } from "@headrace/core";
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
  /** The `[[` that opens its group of additions. */
  readonly group?: Token;
}

export interface ClassField {
  /** Absent for a field that holds a type, or whose type another field gives. */
  readonly type?: Tokens;
  readonly unique: boolean;
  readonly default?: Tokens;
}

export interface ClassSyntax {
  readonly kind: "class";
  readonly fields: ReadonlyMap<string, ClassField>;
  /** What WITH SYNTAX says. */
  readonly grammar?: Tokens;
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
  | {
      readonly kind: "universal";
      readonly name: string;
      readonly items: readonly NamedItem[];
      readonly extensible?: boolean;
    }
  | {
      readonly kind: "sequence" | "set" | "choice";
      readonly components: readonly Component[];
      readonly extensible: boolean;
    }
  | { readonly kind: "list"; readonly set: boolean; readonly element: TypeSyntax }
  | {
      readonly kind: "tagged";
      readonly tagClass: number;
      readonly number: Tokens;
      readonly mode?: string;
      readonly inner: TypeSyntax;
    }
  | { readonly kind: "selection"; readonly name: string; readonly inner: TypeSyntax }
  | { readonly kind: "open"; readonly definedBy?: string }
  | ClassSyntax
);

export interface Assignment {
  readonly token: Token;
  readonly parameters?: readonly string[];
  /** The type that is named, or that governs the value. */
  readonly type: TypeSyntax;
  /** For a value, an object, or a set of either. */
  readonly value?: Tokens;
}

export type Tagging = "EXPLICIT" | "IMPLICIT" | "AUTOMATIC";

export interface Module {
  readonly name: string;
  /** Where it starts. */
  readonly token: Token;
  /** Absent for assignments that have no module around them. */
  readonly tagging?: Tagging;
  /** Whether its header says EXTENSIBILITY IMPLIED. */
  readonly extensible: boolean;
  /** The module that each imported name comes from. */
  readonly imports: ReadonlyMap<string, string>;
  readonly assignments: ReadonlyMap<string, Assignment>;
  /** For a name that is assigned in two ways, the assignment that a later one replaced. */
  readonly replaced: ReadonlyMap<string, Token>;
  /** Its words and signs, by which copies are known. */
  readonly tokens: Tokens;
}

/** A module, or a whole file, that could not be read. It matters only if something needs it. */
export interface BrokenModule {
  readonly name?: string;
  readonly error: HeadraceError;
  /** The names that stand before a `::=` in it. */
  readonly defines: ReadonlySet<string>;
}
