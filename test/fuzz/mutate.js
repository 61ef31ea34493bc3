const EDGE_BYTES = [0x00, 0x01, 0x0a, 0x0d, 0x1f, 0x20, 0x7f, 0x80, 0x81, 0x84, 0xc3, 0xff];
const EDGE_WORDS = ["", "0", "-1", "2147483648", "9".repeat(40), "1e999", "__proto__", "constructor", "é😀"];
const MAX_GROWTH = 100_000;

/** Changes bytes in a few places. `tokens` are pieces that mean something to the parser. */
export function mutateBytes(random, input, tokens) {
  let bytes = Buffer.from(input);
  do {
    const start = random.below(bytes.length + 1);
    const run = bytes.subarray(start, start + 1 + random.below(random.pick([2, 8, 64])));
    const token = Buffer.from(random.pick(tokens));
    const [removed, added] = random.pick([
      () => [1, [bytes[start] ^ (1 << random.below(8))]],
      () => [1, [bytes[start] + random.pick([-1, 1])]],
      () => [1, [random.below(256)]],
      () => [1, [random.pick(EDGE_BYTES)]],
      () => [random.oneIn(3) ? bytes.length : run.length, []],
      () => [0, token],
      () => [token.length, token],
      () => [0, bytes.subarray(random.below(bytes.length)).subarray(0, 1 + random.below(80))],
      () => [0, Buffer.concat(repeated(random, random.pick([run, token])))],
    ])();
    bytes = Buffer.concat([bytes.subarray(0, start), Buffer.from(added), bytes.subarray(start + removed)]);
  } while (random.oneIn(2));
  return bytes;
}

/** Mostly changes whole words, which more often leaves text that gets past the parser to the stages behind it. */
export function mutateText(random, input, tokens) {
  if (random.oneIn(5)) return mutateBytes(random, input, tokens).toString();
  let parts = input.match(/\w+|[^]/gu) ?? [];
  do {
    const words = parts.flatMap((part, index) => (/\w/.test(part) ? index : []));
    const start = (random.oneIn(3) ? random.below(parts.length) : random.pick(words)) ?? 0;
    const run = parts.slice(start, start + 1 + random.below(8));
    const token = random.pick(tokens);
    const [removed, added] = random.pick([
      () => [1, parts[random.pick(words)]],
      () => [1, parts[random.pick(words)]],
      () => [1, random.pick(EDGE_WORDS)],
      () => [1, token],
      () => [0, token],
      () => [run.length, ""],
      () => [0, repeated(random, random.pick([run.join(""), token])).join("")],
    ])();
    parts = parts.toSpliced(start, removed, added ?? "");
  } while (random.oneIn(2));
  return parts.join("");
}

/** Long repeats find recursion with no limit, and work that grows faster than its input. */
function repeated(random, piece) {
  const count = random.pick([1, 2, 3, 17, 99, 130, 1000, 20_000]);
  return Array(Math.min(count, Math.ceil(MAX_GROWTH / (piece.length + 1)))).fill(piece);
}
