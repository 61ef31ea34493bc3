import { valueConverter, findZone, timePatternParser } from "@headrace/core";
import { expect } from "chai";
import fc from "fast-check";
import "../../../test/support.js";

const convert = (type, value, zone = "UTC") => valueConverter(type, findZone(zone))(value);
const micros = (iso) => BigInt(Date.parse(iso)) * 1000n;
const money = { kind: "decimal", precision: 5, scale: 2 };

describe("converting values", () => {
  for (const [type, value, expected] of [
    ["int", " -2147483648 ", -2147483648],
    ["int", "2147483648", undefined],
    ["int", "", undefined],
    ["int", "0x10", undefined],
    ["int", 1.5, undefined],
    ["byte", 128, undefined],
    ["long", "9223372036854775807", 9223372036854775807n],
    ["long", "9223372036854775808", undefined],
    ["long", 2 ** 53, undefined],
    ["double", "1e400", undefined],
    ["float", 1e39, undefined],
    [money, "-1.5", -150n],
    [money, "12e-2", 12n],
    [money, "1.005", undefined],
    [money, "1000", undefined],
    ["date", "2023-02-29", undefined],
    ["date", "1969-12-31", -1],
    ["timestamp", "1970-01-01 01:00:00.1234567+01:00", 123456n],
  ]) {
    it(`${JSON.stringify(value)} as ${type.kind ?? type} is ${expected}`, () =>
      expect(convert(type, value)).to.equal(expected));
  }

  it("agrees with Date on the calendar", () => {
    fc.assert(
      fc.property(
        fc.date({ noInvalidDate: true }),
        (date) => convert("timestamp", date.toISOString()) === micros(date.toISOString()),
      ),
    );
  });

  it("takes the earlier of a repeated hour, and moves a skipped one forward", () => {
    expect(convert("timestamp", "2024-10-27T02:30", "Europe/Berlin")).to.equal(micros("2024-10-27T00:30Z"));
    expect(convert("timestamp", "2024-10-27T03:00", "Europe/Berlin")).to.equal(micros("2024-10-27T02:00Z"));
    expect(convert("timestamp", "2024-03-31T02:30", "Europe/Berlin")).to.equal(micros("2024-03-31T01:30Z"));
  });

  it("reads Java patterns in a locale", () => {
    const parse = timePatternParser("d. MMMM yyyy 'um' hh:mm a[ XXX]", "de-DE");
    expect(parse("3. MÄRZ 2024 um 12:05 AM +02:00")).to.include({
      year: 2024,
      month: 3,
      day: 3,
      hour: 0,
      minute: 5,
      zone: "+02:00",
    });
    expect(parse("3. March 2024 um 12:05 AM")).to.equal(undefined);
  });
});
