import { isArray, isDecimal, isStruct, type DataType, type ScalarType, type Schema } from "../../schema/types.js";
import { Kind } from "./constants.js";

/** The text of a row or a struct whose members are all null: each lead with a null behind it, then the closing. */
export interface Template {
  readonly leads: readonly string[];
  readonly nullText: string;
  readonly closing: string;
}

/** A column at any depth. Places are within the layout's `templates`. */
export interface Node {
  readonly type: DataType;
  readonly kind: Kind;
  readonly member?: { readonly lead: number; readonly nullStart: number; readonly nullEnd: number };
  template?: { readonly start: number; readonly end: number };
  firstChild: number;
  childCount: number;
}

/** A schema as a kernel takes it. The first node is the row, and its columns come next. Siblings lie side by side. */
export interface Layout {
  readonly nodes: readonly Node[];
  readonly templates: Uint8Array;
}

const KINDS: Readonly<Record<ScalarType, Kind>> = {
  boolean: Kind.Boolean,
  byte: Kind.Byte,
  short: Kind.Short,
  int: Kind.Int,
  long: Kind.Long,
  float: Kind.Float,
  double: Kind.Double,
  string: Kind.String,
  binary: Kind.Binary,
  date: Kind.Date,
  timestamp: Kind.Timestamp,
};

/**
 * The template of a JSON object.
 * @example jsonTemplate(toSchema("a int")); // { leads: ['{"a":'], nullText: "null", closing: "}" }
 */
export function jsonTemplate({ fields }: Schema): Template {
  const leads = fields.map(({ name }, index) => `${index === 0 ? "{" : ","}${JSON.stringify(name)}:`);
  return { leads, nullText: "null", closing: fields.length === 0 ? "{}" : "}" };
}

/** `isCustom` is asked only of the row's own columns. A struct within one is always JSON. */
export function layOut(schema: Schema, row: Template, isCustom?: (type: DataType) => boolean): Layout {
  const nodes = [createNode({ kind: "struct", fields: schema.fields })];
  const texts: Uint8Array[] = [];
  let length = 0;

  /** Returns where the text ends. */
  function add(text: string): number {
    texts.push(Buffer.from(text));
    return (length += texts.at(-1)!.length);
  }

  function addMembers(struct: Node, { fields }: Schema, { leads, nullText, closing }: Template): void {
    const start = length;
    for (const [index, { type }] of fields.entries()) {
      const member = { lead: length, nullStart: add(leads[index]), nullEnd: add(nullText) };
      nodes.push(createNode(type, member, struct === nodes[0] && isCustom?.(type)));
    }
    struct.template = { start, end: add(closing) };
  }

  // The loop also meets the nodes that it adds.
  for (const node of nodes) {
    node.firstChild = nodes.length;
    if (isArray(node.type)) nodes.push(createNode(node.type.element));
    if (isStruct(node.type)) addMembers(node, node.type, node === nodes[0] ? row : jsonTemplate(node.type));
    node.childCount = nodes.length - node.firstChild;
  }
  return { nodes, templates: Buffer.concat(texts) };
}

function createNode(type: DataType, member?: Node["member"], isCustom = false): Node {
  const kind = isCustom ? Kind.Custom : kindOf(type);
  return { type, kind, member, template: undefined, firstChild: 0, childCount: 0 };
}

function kindOf(type: DataType): Kind {
  if (isStruct(type)) return Kind.Struct;
  if (isArray(type)) return Kind.List;
  return isDecimal(type) ? Kind.Decimal : KINDS[type];
}
