import { quenya } from "headrace";
import type { Outcome } from "../measure.js";
import { load, total } from "./headrace.js";

interface Session {
  readonly servedIMSI: string;
  readonly accessPoint: string | null;
  readonly duration: bigint;
  readonly usage:
    readonly { readonly ratingGroup: bigint; readonly uplink: bigint; readonly downlink: bigint }[] | null;
}

const PROGRAM = `
servedIMSI$imsi:StringType
accessPoint$accessPoint:StringType
duration$duration:LongType
usage@use
  use.ratingGroup$ratingGroup:LongType
  use.uplink$uplink:LongType
  use.downlink$downlink:LongType`;

export async function flatten(path: string): Promise<Outcome> {
  return total(
    quenya.execute(quenya.compile(PROGRAM), await load({ format: "arrow", path, workers: 0 })),
    "ratingGroup",
  );
}

/** The same rows, by way of objects. */
export async function flatMap(path: string): Promise<Outcome> {
  const sessions = (await (await load({ format: "arrow", path, workers: 0 })).collect()) as unknown as Session[];
  const rows = sessions.flatMap(({ servedIMSI: imsi, accessPoint, duration, usage }) =>
    (usage?.length ? usage : [undefined]).map((use) => ({
      imsi,
      accessPoint,
      duration,
      ratingGroup: use?.ratingGroup,
      uplink: use?.uplink,
      downlink: use?.downlink,
    })),
  );
  return { rows: rows.length, sum: rows.reduce((sum, { ratingGroup }) => sum + Number(ratingGroup ?? 0), 0) };
}
