// Messages of ../../data/reports.asn in unaligned PER, with invented values.
import { Random } from "../random.js";

/** Binary digits. */
const field = (value: number, width: number): string => value.toString(2).padStart(width, "0");
const flag = (value: boolean): string => (value ? "1" : "0");
const times = (count: number, make: () => string): string => Array.from({ length: count }, make).join("");
/** The bit of an extension marker. */
const IN_ROOT = "0";

export function* perMessages(): Generator<Buffer> {
  const r = new Random(3);
  const number = (count: number, width: number): string => field(r.below(count), width);
  const octets = (count: number): string => times(count, () => number(256, 8));

  const cell = (): string => {
    const quality = r.chance(80) ? number(35, 6) : "";
    const area = r.chance(30) ? octets(2) : "";
    return IN_ROOT + flag(quality !== "") + flag(area !== "") + number(504, 9) + number(98, 7) + quality + area;
  };
  const cells = (count: number): string => field(count - 1, 3) + times(count, cell);
  const text = (length: number): string => field(length - 1, 5) + times(length, () => field(97 + r.below(26), 7));
  const container = (length: number): string => field(length, 8) + octets(length);
  const bearer = (): string => {
    if (r.chance(20)) return "00";
    return r.chance(85) ? `01${number(1e9, 30)}${number(1e9, 30)}${number(2, 1)}` : `10${text(1 + r.below(32))}`;
  };

  for (let sequence = 0; ; sequence = (sequence + 1) % 65_536) {
    const neighbours = r.chance(75) ? cells(1 + r.below(8)) : "";
    const position = r.chance(40) ? number(2, 1) + number(2 ** 23, 23) + number(2 ** 24, 24) : "";
    const rest = r.chance(25) ? container(r.below(40)) : "";
    const preamble = IN_ROOT + [neighbours, position, rest].map((part) => flag(part !== "")).join("");
    const head = octets(5) + field(sequence, 16) + IN_ROOT + number(5, 3) + cell();
    const bits = preamble + head + neighbours + position + IN_ROOT + bearer() + rest;
    yield Buffer.from(bits.match(/.{1,8}/g)!.map((byte) => parseInt(byte.padEnd(8, "0"), 2)));
  }
}
