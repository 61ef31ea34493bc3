import { findZone, HeadraceError, quoted } from "@headrace/core";

/** Where an abbreviation is ambiguous, the meaning is the one that Java gives it. */
const ABBREVIATIONS =
  "WET=+0,WEST=+1,BST=+1,CET=+1,CEST=+2,MET=+1,MEST=+2,EET=+2,EEST=+3,MSK=+3,WAT=+1,CAT=+2,SAST=+2,EAT=+3,IDT=+3,GST=+4,PKT=+5," +
  "IST=+5:30,ICT=+7,WIB=+7,SGT=+8,HKT=+8,PHT=+8,MYT=+8,AWST=+8,JST=+9,KST=+9,ACST=+9:30,ACDT=+10:30,AEST=+10,AEDT=+11,NZST=+12," +
  "NZDT=+13,NST=-3:30,NDT=-2:30,BRT=-3,ART=-3,AST=-4,ADT=-3,EST=-5,EDT=-4,CST=-6,CDT=-5,MST=-7,MDT=-6,PST=-8,PDT=-7,AKST=-9,AKDT=-8,HST=-10";

const USUAL = ABBREVIATIONS.split(",").map((entry) => entry.split("=") as [string, string]);

/** The zone that each abbreviation stands for, by its name in capitals. */
export function abbreviations(given: readonly string[] = []): Map<string, string> {
  return new Map([...USUAL, ...given.map(abbreviation)]);
}

/** The words that are zones, and not hosts, after the time of a syslog header. */
export function zoneWords(given: readonly string[] | undefined): string[] {
  return [...new Set(["Z", "UT", "UTC", "GMT", ...abbreviations(given).keys()])];
}

function abbreviation(entry: string): [string, string] {
  const [name, zone = ""] = entry.split("=").map((part) => part.trim());
  if (findZone(zone)) return [name.toUpperCase(), zone];
  throw new HeadraceError(
    "INVALID_OPTION",
    `Each of zoneAbbreviations must be like IST=+05:30 or CST=Asia/Shanghai, not ${quoted(entry)}.`,
  );
}
