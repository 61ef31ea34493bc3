// The texts of values, most of them usual and some on or just past the edge of what a kernel reads by itself.

const digits = (random, count) => Array.from({ length: count }, () => random.below(10)).join("");
const whole = (random, most) =>
  `${random.pick(["", "", "-"])}${1 + random.below(9)}${digits(random, random.below(most))}`;
const two = (random, bound) => String(random.below(bound)).padStart(2, "0");
const words = (text) => text.split("|");

const EDGES = [2n ** 31n, 2n ** 53n, 2n ** 63n, 2n ** 64n, 10n ** 15n, 10n ** 9n, 10n ** 8n, 10n ** 19n];
const ODD_NUMBERS = words("0|-0|0.0|-0.0|1.50|1.234|1e3|1E-2|2.5e+30|1e400|0.0000001|-0.00000012|0.000001|100.000");
const ZONES = words("|Z|Z|+02:00|-0530|+09|+18:00|-18:01|+05:60|z| UTC|+2|+02:00:30| Europe/Berlin");

function date(random) {
  if (random.oneIn(20)) return random.pick(words("0000-01-01|0000-02-29|9999-12-31|1900-02-29|2000-02-29|2024-13-01"));
  return `${1960 + random.below(80)}-${String(1 + random.below(12)).padStart(2, "0")}-${10 + random.below(19)}`;
}

function time(random) {
  const fraction = random.pick(["", "", `.${digits(random, 1 + random.below(6))}`, `.${digits(random, 6)}000`]);
  const clock = `${two(random, 24)}:${two(random, 60)}:${two(random, 60)}`;
  if (random.oneIn(15))
    return `${date(random)}T${random.pick(words("24:00:00|12:60:00|12:00:60|12:00|1:02:03|12:00:00.|12:00:00,5|12:00:00.1234567"))}`;
  return `${date(random)}${random.pick(["T", "T", " "])}${clock}${fraction}${random.pick(random.oneIn(5) ? ZONES : ZONES.slice(0, 6))}`;
}

/** Each gives a valid JSON number. */
export const NUMBERS = {
  int: (random) => whole(random, 9),
  long: (random) => whole(random, random.pick([10, 15, 16, 18])),
  huge: (random) => whole(random, 42),
  edge: (random) => `${random.pick(["", "-"])}${random.pick(EDGES) + BigInt(random.below(3) - 1)}`,
  price: (random) => `${whole(random, 5)}.${digits(random, 1 + random.below(3))}`,
  printed: (random) => String((random.below(2 ** 30) / (1 + random.below(2 ** 30))) * 10 ** (random.below(12) - 5)),
  precise: (random) => `${random.pick(["0", whole(random, 17)])}.${digits(random, 1 + random.below(20))}`,
  odd: (random) => random.pick(ODD_NUMBERS),
};

export const TEXTS = {
  date,
  time,
  word: (random) => random.pick(words('upper|größe|水車|😀 wheel|a,b|say "hi"|two\nlines|back\\slash|\t|x-y| |')),
  long: (random) => "abcdefghij é".repeat(random.below(12)) + digits(random, random.below(16)),
  almost: (random) =>
    random.pick(
      words(
        "007|+1|-|.5|5.|1,5|1.234,5|1,234| 12|12 |NaN|-Infinity|TRUE|null|falsey|31/12/2024|01/02/2024|20240317|c0ffee|00.5| 2024-03-17",
      ),
    ),
};

export const truth = (random) => random.pick(["true", "false"]);
