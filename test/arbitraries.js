// Random schemas with rows to match, for property tests.
import fc from "fast-check";

export const awkwardText = fc.string({ unit: fc.constantFrom(..."ab0 ,;|\t\"'\\\n\r=#-é😀\x00\x1b\x9b£") });

const date = fc.date({ min: new Date("0001-01-01"), max: new Date("9999-12-31"), noInvalidDate: true });
const SCALARS = new Map([
  ["boolean", fc.boolean()],
  ["byte", fc.integer({ min: -128, max: 127 })],
  ["short", fc.integer({ min: -32768, max: 32767 })],
  ["int", fc.integer()],
  ["long", fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n })],
  ["float", fc.float()],
  ["double", fc.double()],
  ["string", awkwardText],
  ["binary", fc.uint8Array()],
  ["date", date.map((time) => new Date(time.toISOString().slice(0, 10)))],
  ["timestamp", date],
  [{ kind: "decimal", precision: 4, scale: 1 }, fc.stringMatching(/^-?[1-9]\d{0,2}\.\d$/)],
  [{ kind: "decimal", precision: 18, scale: 0 }, fc.stringMatching(/^-?[1-9]\d{0,17}$/)],
  [{ kind: "decimal", precision: 38, scale: 3 }, fc.stringMatching(/^-?[1-9]\d{0,34}\.\d{3}$/)],
]);

/** `names` gives the names of fields. Those of one struct differ in more than case. */
export function schemas(names = fc.stringMatching(/^[a-z]{1,4}$/), depth = 2) {
  const fields = (level) =>
    fc.uniqueArray(
      fc.record({ name: names, type: type(level), nullable: fc.constant(true) }, { noNullPrototype: true }),
      { minLength: 1, maxLength: 4, selector: ({ name }) => name.toLowerCase() },
    );
  const type = (level) => {
    const scalar = fc.constantFrom(...SCALARS.keys());
    if (level === 0) return scalar;
    return fc.oneof(
      scalar,
      scalar,
      type(level - 1).map((element) => ({ kind: "array", element })),
      fields(level - 1).map((inner) => ({ kind: "struct", fields: inner })),
    );
  };
  return fields(depth).map((inner) => ({ fields: inner }));
}

function values(type) {
  const present =
    SCALARS.get(type) ?? (type.kind === "array" ? fc.array(values(type.element), { maxLength: 3 }) : objects(type));
  return fc.option(present);
}

function objects({ fields }) {
  return fc
    .tuple(...fields.map(({ type }) => values(type)))
    .map((cells) => Object.fromEntries(cells.map((cell, index) => [fields[index].name, cell])));
}

export function tables(schemaArbitrary = schemas()) {
  return schemaArbitrary.chain((schema) =>
    fc.array(objects(schema), { maxLength: 8 }).map((rows) => ({ schema, rows })),
  );
}
