import {
  field,
  findField,
  isArray,
  isStruct,
  quoted,
  suggest,
  typeName,
  type DataType,
  type Field,
  type FieldPath,
  type Problem,
  type Schema,
} from "@headrace/core";
import { canCast } from "./cast/cast.js";
import { outputNames, renamedColumn } from "./outputs.js";
import { pathText, typeText, type CastType, type Dsl, type PathPart, type Statement } from "./syntax.js";

/** A statement whose names have been found in a schema. Plain JSON. */
export interface Bound {
  /** An input column's name, or an earlier statement's index. Absent when the value is always null. */
  readonly from?: string | number;
  /** With each name as the schema spells it. */
  readonly path: readonly PathPart[];
  readonly explodes: boolean;
  readonly cast?: CastType;
  /** For `$`. */
  readonly output?: Field;
}

export interface Binding {
  readonly statements: readonly Bound[];
  /** The fields of the input that are used. */
  readonly inputs: readonly FieldPath[];
  readonly problems: readonly Problem[];
}

/** What a name stands for. */
interface Value {
  readonly from?: string | number;
  readonly path: readonly PathPart[];
  readonly type?: DataType;
  /** Where in the input it lies, unless it was made by a cast. */
  readonly input?: FieldPath;
}

const ALWAYS_NULL: Value = { path: [] };
/** No field has this name, so a path that ends in it asks for an array's lengths and none of its members. */
const NO_MEMBER = "\0";

/** Resolves a program against a schema, top to bottom, in one namespace. */
export function bind({ statements }: Dsl, schema: Schema): Binding {
  const aliases = new Map<string, Value>();
  const outputs = new Map<string, Value>();
  const names = outputNames(statements);
  const inputs: FieldPath[] = [];
  const problems: Problem[] = [];
  const note = ({ line }: Statement, kind: string, message: string, remedy: string): Value => {
    problems.push({ kind, message: `line ${line} of the Quenya program gives only nulls: ${message}`, remedy });
    return ALWAYS_NULL;
  };

  /** Aliases of `@` hide input columns. Those of `$` do not, and are looked at last. */
  function lookUp(statement: Statement): Value {
    const [head, ...rest] = statement.path as [string, ...PathPart[]];
    const column = findField(schema, head);
    let value =
      aliases.get(head.toLowerCase()) ??
      (column
        ? { from: column.name, path: [], type: column.type, input: [column.name] }
        : outputs.get(head.toLowerCase()));
    if (!value)
      return note(
        statement,
        "missing-path",
        `there is no column ${quoted(head)}`,
        hint(statement.path, [...schema.fields.map(({ name }) => name), ...aliases.keys()]),
      );
    for (const [index, part] of rest.entries()) {
      if (!value.type) break;
      const next: Value | undefined = descend(value, part);
      if (next) value = next;
      else {
        const owner = isArray(value.type) ? value.type.element : value.type;
        const remedy =
          typeof part === "string" && isStruct(owner)
            ? hint(
                rest.slice(index),
                owner.fields.map(({ name }) => name),
              )
            : `It is of type ${typeName(value.type).slice(0, 60)}.`;
        return note(
          statement,
          "missing-path",
          `${quoted(pathText(statement.path.slice(0, index + 1)))} has no ${typeof part === "number" ? "elements" : `field ${quoted(part)}`}`,
          remedy,
        );
      }
    }
    return value;
  }

  const bound = statements.map((statement, index): Bound => {
    const { operator, alias, type: cast } = statement;
    let value = lookUp(statement);
    if (operator === "@") {
      const element = value.type && isArray(value.type) ? value.type.element : undefined;
      if (value.input) inputs.push([...value.input, NO_MEMBER]);
      aliases.set(
        alias.toLowerCase(),
        value.type ? { from: index, path: [], type: element ?? value.type, input: value.input } : ALWAYS_NULL,
      );
      return { from: value.from, path: value.path, explodes: element !== undefined };
    }
    if (cast && value.type && !canCast(value.type, cast)) {
      value = note(
        statement,
        "impossible-cast",
        `${typeName(value.type).slice(0, 60)} cannot be cast to ${typeText(cast)}`,
        "Choose another type, or explode or index it first.",
      );
    }
    if (value.input) inputs.push(value.input);
    const output = field(names.get(statement)!, cast ?? value.type ?? "string");
    if (output.name !== alias) problems.push(renamedColumn(statement, output.name));
    // As in the original, a repeated alias stands for its latest value.
    for (const name of [alias, output.name])
      outputs.set(name.toLowerCase(), value.type ? { from: index, path: [], type: output.type } : ALWAYS_NULL);
    return { from: value.from, path: value.path, explodes: false, cast, output };
  });
  return { statements: bound, inputs, problems };
}

/** A field through an array of structs is the array of that field. */
function descend(value: Value, part: PathPart): Value | undefined {
  const type = value.type!;
  if (typeof part === "number")
    return isArray(type) ? { ...value, path: [...value.path, part], type: type.element } : undefined;
  const owner = isArray(type) ? type.element : type;
  const member = isStruct(owner) ? findField(owner, part) : undefined;
  if (!member) return undefined;
  return {
    from: value.from,
    path: [...value.path, member.name],
    type: isArray(type) ? { kind: "array", element: member.type } : member.type,
    input: value.input && [...value.input, member.name],
  };
}

function hint(path: readonly PathPart[], names: readonly string[]): string {
  const dotted = path.length > 1 ? names.find((name) => name.startsWith(`${path[0]}.${path[1]}`)) : undefined;
  return dotted === undefined ? suggest(String(path[0]), names) : `Did you mean ${pathText([dotted])}?`;
}
