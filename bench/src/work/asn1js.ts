import { readFileSync } from "node:fs";
import { fromBER, type Constructed, type Primitive } from "asn1js";
import type { Outcome } from "../measure.js";

const SESSION = 79;
const DURATION = 14;
/** No record is longer, and asn1js copies whatever it is given. */
const WINDOW = 1024;

/** Parses each record into a tree. */
export async function scan(path: string): Promise<Outcome> {
  const bytes = readFileSync(path);
  let [rows, sum] = [0, 0];
  for (let at = 0; at < bytes.length; rows++) {
    const { offset, result } = fromBER(bytes.subarray(at, at + WINDOW));
    if (offset < 0) throw new Error(result.error);
    at += offset;
    if (result.idBlock.tagNumber !== SESSION) continue;
    const duration = (result as Constructed).valueBlock.value.find(
      ({ idBlock }) => idBlock.tagNumber === DURATION,
    ) as Primitive;
    sum += duration.valueBlock.valueHexView.reduce((value, byte) => value * 256 + byte, 0);
  }
  return { rows, sum };
}
