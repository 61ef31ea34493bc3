// Parquet made by hand, as parquet.thrift describes it, for what no writer at hand would write.

export const [BOOLEAN, INT32, INT64, INT96, FLOAT, DOUBLE, BYTE_ARRAY, FIXED] = Array(8).keys();
export const [REQUIRED, OPTIONAL, REPEATED] = Array(3).keys();
const [PLAIN, RLE, RLE_DICTIONARY] = [0, 3, 8];

function varint(number) {
  const rest = Math.floor(number / 128);
  return rest === 0 ? [number] : [(number % 128) + 128, ...varint(rest)];
}

const zigzag = (number) => varint(number < 0 ? -2 * number - 1 : 2 * number);

function wireOf(value) {
  if (typeof value === "boolean") return value ? 1 : 2;
  if (typeof value === "string" || Buffer.isBuffer(value)) return 8;
  return { number: 5, bigint: 6 }[typeof value] ?? (Array.isArray(value) ? 9 : 12);
}

/** In Thrift's compact protocol. A struct is an object whose keys are the numbers of its fields. */
function thrift(value) {
  const wire = wireOf(value);
  if (wire <= 2) return [];
  if (wire <= 6) return zigzag(Number(value));
  if (wire === 8) return [...varint(Buffer.byteLength(value)), ...Buffer.from(value)];
  if (wire === 9) return [0xfc, ...varint(value.length), ...value.flatMap(thrift)];
  const fields = Object.entries(value).filter(([, field]) => field !== undefined);
  return [...fields.flatMap(([id, field]) => [wireOf(field), ...zigzag(Number(id)), ...thrift(field)]), 0];
}

export const ints = (...values) => Buffer.from(Int32Array.from(values).buffer);
export const longs = (...values) => Buffer.from(BigInt64Array.from(values, BigInt).buffer);
export const doubles = (...values) => Buffer.from(Float64Array.from(values).buffer);
export const strings = (...values) =>
  Buffer.concat(values.flatMap((one) => [ints(Buffer.byteLength(one)), Buffer.from(one)]));

/** A leaf of the schema. `more` has further fields of its SchemaElement. */
export function leaf(name, type, repetition = REQUIRED, more = {}) {
  return [{ 1: type, 3: repetition, 4: name, ...more }];
}

export function group(name, repetition, converted, ...children) {
  return [{ 3: repetition, 4: name, 5: children.length, 6: converted }, ...children.flat()];
}

/** Small numbers in the RLE encoding, from pairs of a count and a value. */
export const runs = (...pairs) => Buffer.from(pairs.flatMap(([count, value]) => [...varint(2 * count), value]));

/** A data page of version 1. `header` replaces fields of its PageHeader. */
export function page(count, values, { repetitions, definitions, isIndexed, header } = {}) {
  const levels = [repetitions, definitions]
    .filter(Boolean)
    .map((each) => (Buffer.isBuffer(each) ? each : runs(...each.map((level) => [1, level]))));
  const body = Buffer.concat([...levels.flatMap((each) => [ints(each.length), each]), values]);
  const data = { 1: count, 2: isIndexed ? RLE_DICTIONARY : PLAIN, 3: RLE, 4: RLE };
  return Buffer.concat([Buffer.from(thrift({ 1: 0, 2: body.length, 3: body.length, 5: data, ...header })), body]);
}

export function dictionaryPage(count, values) {
  const header = { 1: 2, 2: values.length, 3: values.length, 7: { 1: count, 2: PLAIN } };
  return Buffer.concat([Buffer.from(thrift(header)), values]);
}

/**
 * A file of these columns. A row group is `{ rows, chunks }`, and a chunk `{ pages, count, statistics, codec }`.
 * `footer` replaces fields of the FileMetaData.
 */
export function parquetFile(columns, rowGroups, footer = {}) {
  const schema = group("root", REQUIRED, undefined, ...columns);
  const leaves = schema.filter((element) => element[1] !== undefined);
  const parts = [Buffer.from("PAR1")];
  let position = 4n;
  const describeChunk = (rows, { pages, count = rows, statistics, codec = 0 }) => {
    const size = BigInt(pages.length);
    const metadata = { 4: codec, 5: BigInt(count), 6: size, 7: size, 9: position, 12: statistics };
    parts.push(pages);
    position += size;
    return { 2: 0n, 3: metadata };
  };
  const groups = rowGroups.map(({ rows, chunks }) => ({
    1: chunks.map((chunk) => describeChunk(rows, chunk)),
    2: 0n,
    3: BigInt(rows),
  }));
  const rowCount = BigInt(rowGroups.reduce((sum, { rows }) => sum + rows, 0));
  const metadata = thrift({ 1: 1, 2: schema, 3: rowCount, 4: groups, 7: leaves.map(() => ({ 1: {} })), ...footer });
  return Buffer.concat([...parts, Buffer.from(metadata), ints(metadata.length), Buffer.from("PAR1")]);
}

/** A file of one column and one row group. */
export function columnFile(column, rows, pages, chunk = {}) {
  return parquetFile([column], [{ rows, chunks: [{ pages, ...chunk }] }]);
}
