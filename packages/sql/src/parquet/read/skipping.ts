// Which row groups a scan's filters rule out. In any doubt a group is read, and core applies the filters to its rows.
import { isArray, isDecimal, isStruct } from "@headrace/core/plugin";
import type { Condition, DataType, DecimalType, FieldPath, FormatScan, ScalarType } from "@headrace/core/plugin";
import { operandReader } from "@headrace/core/sql";
import { boundsOf, compare, type Bound, type Bounds, type Writer } from "./bounds.js";
import type { Footer } from "./footer.js";
import type { Leaf, Node } from "./nodes.js";
import type { RowGroup } from "./row-group.js";

export type Demand = Pick<FormatScan, "schema" | "columns" | "filters">;

type Comparison = Extract<Condition, { path: unknown }>;
type Scalar = ScalarType | DecimalType;

/** What a condition may be for some row. Where a comparison meets a null, it is neither. */
interface Outcomes {
  readonly mayHold: boolean;
  readonly mayFail: boolean;
}

type GroupTest = (group: RowGroup) => Outcomes;

const EITHER: Outcomes = { mayHold: true, mayFail: true };
const NEITHER: Outcomes = { mayHold: false, mayFail: false };
const INTEGERS: readonly DataType[] = ["byte", "short", "int", "long"];

/** Returns a function that tells whether a row group may have a wanted row. */
export function groupFilter(footer: Footer, scan: Demand): (group: RowGroup) => boolean {
  const whole: DataType = { kind: "struct", fields: scan.schema.fields };

  function testOf(condition: Condition): GroupTest {
    if ("path" in condition) {
      const leaf = leafAt(footer.root, whole, condition.path);
      return leaf ? comparisonTest(condition, leaf.node, leaf.type, footer) : () => EITHER;
    }
    if (condition.op === "not") {
      const inner = testOf(condition.condition);
      return (group) => negated(inner(group));
    }
    const parts = condition.conditions.map(testOf);
    if (condition.op === "and") return (group) => allOf(parts.map((part) => part(group)));
    return (group) => negated(allOf(parts.map((part) => negated(part(group)))));
  }

  const test = testOf({ op: "and", conditions: scan.filters ?? [] });
  return (group) => group.rowCount > 0 && test(group).mayHold;
}

/** The leaf with exactly these names, outside any list, if its values reach the filter unchanged. */
function leafAt(node: Node, type: DataType, path: FieldPath): { node: Leaf; type: Scalar } | undefined {
  if (isArray(type) || node.kind === "list") return undefined;
  if (node.kind === "leaf")
    return !isStruct(type) && path.length === 0 && keepsValues(node, type) ? { node, type } : undefined;
  if (!isStruct(type)) return undefined;
  const member = node.members.find(({ name }) => name === path[0]);
  const field = type.fields.find(({ name }) => name === path[0]);
  return member && field && leafAt(member.node, field.type, path.slice(1));
}

function keepsValues({ decoded, toText, isUntyped }: Leaf, wanted: Scalar): boolean {
  if (toText || isUntyped) return false;
  if (isDecimal(decoded))
    return isDecimal(wanted) && wanted.scale === decoded.scale && wanted.precision >= decoded.precision;
  return decoded === wanted || (INTEGERS.includes(decoded) && INTEGERS.indexOf(wanted) > INTEGERS.indexOf(decoded));
}

function comparisonTest(
  { op, path, operands: texts }: Comparison,
  leaf: Leaf,
  type: Scalar,
  writer: Writer,
): GroupTest {
  const operands = texts.map(operandReader(type)).map(asBound);
  // Half of a surrogate pair has no bytes of its own to compare.
  if (operands.includes(undefined) || texts.some((text) => /\p{Surrogate}/u.test(text))) return () => EITHER;
  return (group) => {
    const statistics = group.statistics(leaf);
    const { nullCount } = statistics;
    const isAllNull = nullCount === group.rowCount;
    // Some writers do not count a null struct among its fields' nulls.
    const hasNoNull = leaf.validLevel === 0 || (nullCount === 0 && path.length === 1);
    if (op === "isNull") return { mayHold: !hasNoNull, mayFail: !isAllNull };
    if (isAllNull) return NEITHER;
    const bounds = boundsOf(leaf, statistics, writer);
    if (!bounds) return EITHER;
    const within = outcomesWithin(bounds, op, operands as Bound[]);
    if (type !== "float" && type !== "double") return within;
    const ofNaN = outcomesWithin({ min: NaN, max: NaN }, op, operands as Bound[]);
    return { mayHold: within.mayHold || ofNaN.mayHold, mayFail: within.mayFail || ofNaN.mayFail };
  };
}

function asBound(operand: unknown): Bound | undefined {
  if (typeof operand === "boolean") return Number(operand);
  if (typeof operand === "number" || typeof operand === "bigint" || operand === undefined) return operand;
  return Buffer.from(operand as string | Uint8Array);
}

function outcomesWithin(bounds: Bounds, op: Comparison["op"], operands: readonly Bound[]): Outcomes {
  if (op === "in")
    return { mayHold: operands.some((one) => outcomesWithin(bounds, "eq", [one]).mayHold), mayFail: true };
  const [operand] = operands;
  const low = compare(bounds.min, operand);
  const high = compare(bounds.max, operand);
  const equal = { mayHold: low <= 0 && high >= 0, mayFail: low !== 0 || high !== 0 };
  const less = { mayHold: low < 0, mayFail: high >= 0 };
  const greater = { mayHold: high > 0, mayFail: low <= 0 };
  switch (op) {
    case "eq":
      return equal;
    case "ne":
      return negated(equal);
    case "lt":
      return less;
    case "gte":
      return negated(less);
    case "gt":
      return greater;
    case "lte":
      return negated(greater);
    case "startsWith": {
      const start = (bounds.min as Buffer).subarray(0, (operand as Buffer).length);
      return { mayHold: compare(start, operand) <= 0 && high >= 0, mayFail: true };
    }
    default:
      return EITHER;
  }
}

function negated({ mayHold, mayFail }: Outcomes): Outcomes {
  return { mayHold: mayFail, mayFail: mayHold };
}

function allOf(parts: readonly Outcomes[]): Outcomes {
  return { mayHold: parts.every(({ mayHold }) => mayHold), mayFail: parts.some(({ mayFail }) => mayFail) };
}
