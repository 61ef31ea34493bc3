// Records of ../../data/records.asn, with invented values.
import { Random } from "../random.js";

/** Hex, or false for a member that is left out. */
type Part = string | false;

const byte = (value: number): string => value.toString(16).padStart(2, "0");
const text = (value: string): string => Buffer.from(value).toString("hex");

function integer(value: number): string {
  const digits = value.toString(16);
  return digits.length % 2 === 1 ? `0${digits}` : digits >= "8" ? `00${digits}` : digits;
}

function tlv(tag: string, parts: readonly Part[]): string {
  const contents = parts.filter(Boolean).join("");
  const length = contents.length / 2;
  return (
    tag +
    (length < 128 ? byte(length) : length < 256 ? `81${byte(length)}` : `82${byte(length >> 8)}${byte(length & 255)}`) +
    contents
  );
}

function contextTag(first: number, number: number): string {
  return number < 31
    ? byte(first | number)
    : byte(first | 31) + (number < 128 ? "" : byte(0x80 | (number >> 7))) + byte(number & 127);
}

const leaf = (number: number, contents: string): string => tlv(contextTag(0x80, number), [contents]);
const group = (number: number, ...parts: Part[]): string => tlv(contextTag(0xa0, number), parts);
const times = (count: number, make: () => string): string[] => Array.from({ length: count }, make);

export function* berRecords(): Generator<Buffer> {
  const r = new Random(2);
  const two = (bound: number, least = 0): string => String(least + r.below(bound)).padStart(2, "0");
  const time = (): string => `2403${two(28, 1)}${two(24)}${two(60)}${two(60)}2b0100`;
  const imsi = (): string => `000101${r.digits(8)}f${r.digits(1)}`;
  const number = (): string => `915155${r.digits(6)}f${r.digits(1)}`;
  const address = (): string => leaf(0, `0a${r.digits(6, 16)}`);
  const cause = (): string => integer(r.pick([0, 0, 0, 1, 4, 16, 17]));
  const usage = (): string =>
    tlv("30", [
      leaf(1, integer(r.below(500))),
      r.chance(40) && leaf(2, text(r.pick(["default", "video-zero"]))),
      leaf(12, integer(r.below(1e7))),
      leaf(13, integer(r.below(6e9))),
      leaf(14, time()),
    ]);
  const cell = (): string => tlv("30", [leaf(0, r.digits(4, 16)), leaf(1, r.digits(4, 16)), leaf(2, time())]);

  const session = (sequence: number): string =>
    group(
      79,
      leaf(0, integer(85)),
      leaf(3, imsi()),
      group(4, address()),
      leaf(5, integer(r.below(2 ** 32))),
      group(6, ...times(1 + r.below(2), address)),
      r.chance(90) && leaf(7, text(r.pick(["internet.example", "ims", "corporate.vpn.example"]))),
      r.chance(50) && leaf(11, "ff"),
      leaf(13, time()),
      leaf(14, integer(r.below(7200))),
      leaf(15, cause()),
      r.chance(80) && leaf(18, text(`pgw-${r.digits(3)}`)),
      leaf(20, integer(sequence)),
      r.chance(90) && leaf(22, number()),
      leaf(23, "0800"),
      r.chance(80) && leaf(27, r.pick(["00f110", "130014"])),
      r.chance(70) && leaf(29, r.digits(16)),
      r.chance(70) && leaf(32, r.digits(26, 16)),
      r.chance(90) && group(34, ...times(1 + r.below(4), usage)),
      r.chance(20) && leaf(253, r.digits(40, 16)),
    );
  const call = (sequence: number): string =>
    group(
      100,
      leaf(0, integer(0)),
      leaf(1, imsi()),
      r.chance(80) && leaf(2, r.digits(16)),
      leaf(4, number()),
      leaf(5, number()),
      leaf(9, number()),
      r.chance(70) && leaf(10, text(`trunk-${r.digits(4)}`)),
      r.chance(80) && group(13, ...times(1 + r.below(4), cell)),
      leaf(22, time()),
      r.chance(75) && leaf(23, time()),
      leaf(24, time()),
      leaf(25, integer(r.below(3600))),
      leaf(30, cause()),
      leaf(32, r.digits(16, 16)),
      leaf(33, integer(sequence)),
      r.chance(10) && leaf(140, ""),
    );

  for (let sequence = 1; ; sequence++) yield Buffer.from((r.chance(65) ? session : call)(sequence), "hex");
}
