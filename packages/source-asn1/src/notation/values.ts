import { Cursor, isLower, isNumber } from "./cursor.js";
import { syntaxError } from "./lexer.js";
import { parseReference } from "./parse-type.js";
import type { Modules, Scope, Scoped } from "./scope.js";
import type { Tokens } from "./syntax.js";

export const MAX_CHAIN = 100;

/** Follows value references until it reaches something else, or a name that `isLocal` claims for the value's type. */
export function dereference(
  modules: Modules,
  value: Scoped<Tokens>,
  isLocal: (name: string) => boolean = () => false,
): Scoped<Tokens> {
  for (let steps = 0; steps < MAX_CHAIN; steps++) {
    const { syntax, scope } = value;
    const [first] = syntax;
    if (syntax.at(-1)!.text.startsWith("&")) {
      value = modules.objects.setting(parseReference(new Cursor(syntax)), first, scope);
      continue;
    }
    const plain = syntax.length === 1 && isLower(first.text);
    if (plain ? isLocal(first.text) : !(syntax.length === 3 && syntax[1].text === "." && isLower(syntax[2].text)))
      return value;
    const parameter = plain ? scope.parameters.get(first.text) : undefined;
    if (parameter) value = parameter;
    else {
      const target = modules.lookUp(parseReference(new Cursor(syntax)), first, scope);
      if (!target.syntax.value) throw syntaxError(first, `${first.text} is not a value`);
      value = { syntax: target.syntax.value, scope: target.scope };
      // A value may be a named number of the type that governs it.
      const { type } = target.syntax;
      const named =
        type.kind === "universal" ? type.items.find(({ name }) => name === value.syntax[0].text)?.value : undefined;
      if (named) value = { syntax: named, scope: target.scope };
    }
  }
  throw syntaxError(value.syntax[0], "this value refers to itself");
}

export function integerValue(modules: Modules, tokens: Tokens, scope: Scope): bigint {
  const { syntax } = dereference(modules, { syntax: tokens, scope });
  const text = syntax.map((token) => token.text).join("");
  if (isNumber(text)) return BigInt(text);
  throw syntaxError(tokens[0], "expected a whole number");
}

/** Whether a constraint made of values and ranges allows only 32-bit numbers. Any doubt gives false. */
export function keepsWithin32Bits(modules: Modules, constraint: Tokens, scope: Scope): boolean {
  const bounds = constraint.filter(({ text }) => !["..", "|", "<", "(", ")", "UNION"].includes(text));
  try {
    return (
      bounds.length > 0 &&
      bounds.map((bound) => integerValue(modules, [bound], scope)).every((bound) => BigInt.asIntN(32, bound) === bound)
    );
  } catch {
    // MAX, an extension marker, an object's field, a missing import: none of them changes the encoding.
    return false;
  }
}

/** The arcs that X.660 lets a name alone stand for, by the arcs above them. */
const NAMED_ARCS: Readonly<Record<string, readonly string[] | undefined>> = {
  "": ["itu-t ccitt", "iso", "joint-iso-itu-t joint-iso-ccitt"],
  "0": ["recommendation", "question", "administration", "network-operator", "identified-organization"],
  "0.0": ["", ..."abcdefghijklmnopqrstuvwxyz"],
  "1": ["standard", "registration-authority", "member-body", "identified-organization"],
};

function namedArc(above: readonly bigint[], name: string): bigint | undefined {
  const arc = NAMED_ARCS[above.join(".")]?.findIndex((names) => names.split(" ").includes(name)) ?? -1;
  return arc < 0 ? undefined : BigInt(arc);
}

/** The arcs of `{ iso(1) 2 name }` or `{ parent 3 }`. */
export function oidValue(modules: Modules, value: Scoped<Tokens>, depth = 0): bigint[] {
  const { syntax, scope } = dereference(modules, value);
  if (syntax[0].text !== "{" || depth > MAX_CHAIN) throw syntaxError(syntax[0], "expected an object identifier");
  const arcs: bigint[] = [];
  for (const cursor = new Cursor(syntax.slice(1, -1), syntax[0]); !cursor.done;) {
    const token = cursor.next();
    const isDefined = arcs.length > 0 && scope.module.assignments.has(token.text);
    const named = arcs.length > 2 || isDefined ? undefined : namedArc(arcs, token.text);
    if (cursor.peek() === "(") arcs.push(integerValue(modules, [...cursor.group(), token].slice(0, 1), scope));
    else if (named !== undefined) arcs.push(named);
    else if (arcs.length > 0 || isNumber(token.text)) arcs.push(integerValue(modules, [token], scope));
    else arcs.push(...oidValue(modules, { syntax: [token], scope }, depth + 1));
  }
  return arcs;
}
