import { Random } from "../random.js";

/** Orders: numbers, a date, a flag and text, with some fields quoted and some empty. */
export function* csvLines(): Generator<string> {
  const r = new Random(3);
  yield "id,placed,customer,country,product,quantity,price,paid,note\n";
  for (let id = 1; ; id++) {
    const placed = new Date(Date.UTC(2024, 0, 1 + r.below(365))).toISOString().slice(0, 10);
    const note = r.chance(10) ? '"Leave at the door, ring ""twice"""' : r.chance(50) ? "standard delivery" : "";
    yield `${id},${placed},c${r.digits(7, 36)}@mail.example,${r.pick(["DE", "FR", "US", "JP"])},SKU-${r.digits(6)},${1 + r.below(20)},${(r.below(50_000) / 100).toFixed(2)},${r.chance(90)},${note}\n`;
  }
}
