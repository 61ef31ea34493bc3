// Logs of five invented vendors: syslog prefixes, epoch and text times, escapes, and keys that few lines have.
import { Random } from "../random.js";

const USERS = ["svc-backup", "operator", "LAB\\\\admin", "guest", "build.agent", "réception"];
const AGENTS = [
  "Mozilla/5.0 (X11; Linux x86_64; rv:124.0) Gecko/20100101 Firefox/124.0",
  "curl/8.5.0",
  "Mozilla/5.0 (Windows NT 10.0; Win64; x64)",
];
const RARE_KEYS = [
  "sntdom",
  "dntdom",
  "spriv",
  "dpriv",
  "fileType",
  "filePermission",
  "ad.zone",
  "ad.tag[0]",
  "deviceFacility",
  "flexString1",
];

const address = (random: Random): string =>
  `${random.pick(["10", "172", "192"])}.${random.below(256)}.${random.below(256)}.${random.below(256)}`;
const port = (random: Random): number => random.pick([22, 53, 80, 443, 443, 443, 3389, 8080]);

/** `Mar 17 2024 09:41:27` */
function textTime(time: Date): string {
  const [, day, month, year, clock] = time.toUTCString().split(" ");
  return `${month} ${day} ${year} ${clock}`;
}

type Vendor = (random: Random, time: Date) => [header: string, ...pairs: (string | false)[]];

const VENDORS: readonly Vendor[] = [
  (r, time) => [
    `Millrace Networks|Sluice Firewall|10.2.4|${r.pick(["end|TRAFFIC", "drop|TRAFFIC", "url|THREAT"])}|${r.below(6)}`,
    `rt=${textTime(time)} GMT deviceExternalId=0079${r.digits(8)} src=${address(r)} dst=${address(r)}`,
    r.chance(60) && `sourceTranslatedAddress=${address(r)}`,
    `cs1Label=Rule cs1=${r.pick(["allow-web-out", "deny-all", "vpn users"])} app=${r.pick(["ssl", "dns", "web-browsing"])}`,
    `spt=${1024 + r.below(60_000)} dpt=${port(r)} proto=${r.pick(["tcp", "udp"])} act=${r.pick(["allow", "deny"])}`,
    `in=${r.below(1e6)} out=${r.below(5e9)} cn1Label=SessionID cn1=${r.below(1e7)}`,
  ],
  (r, time) => [
    `Weir|Screen WAF|14.1|${200_000_000 + r.below(999)}|${r.pick(["Illegal request", "SQL injection \\| blocked", "Attack signature detected"])}|${r.below(10)}`,
    `rt=${time.getTime()} src=${address(r)} spt=${1024 + r.below(60_000)} dst=${address(r)} dpt=${port(r)} requestMethod=${r.pick(["GET", "POST"])}`,
    `request=https://shop.example/${r.digits(4 + r.below(12), 36)}${r.chance(30) ? `?item\\=${r.below(9999)}&page\\=${r.below(9)}` : ""}`,
    `requestClientApplication=${r.pick(AGENTS)} act=${r.pick(["blocked", "alerted"])} externalId=${r.digits(16)}`,
    r.chance(25) && `slat=${(r.below(18_000) / 100 - 90).toFixed(2)} slong=${(r.below(36_000) / 100 - 180).toFixed(2)}`,
  ],
  (r, time) => [
    `Penstock|Endpoint Agent|20.0.1|${4_000_000 + r.below(20)}|${r.pick(["Malware found", "File quarantined", "Integrity change"])}|${r.pick(["Low", "Medium", "High"])}`,
    `rt=${textTime(time)} dvchost=ws-${r.digits(5)}.corp.example src=${address(r)} suser=${r.pick(USERS)} fname=${r.digits(8, 36)}.exe`,
    `filePath=${r.chance(40) ? "C:\\\\Users\\\\Public\\\\Downloads\\\\" : "/var/lib/agent/quarantine/"}${r.digits(6, 36)} fsize=${r.below(1e8)}`,
    `fileHash=${r.digits(40, 16)} act=${r.pick(["Delete", "Quarantine"])} cnt=${1 + r.below(5)}`,
    r.chance(50) && "msg=Realtime scan found a known threat and the file was moved",
  ],
  (r, time) => [
    `Tailrace|Directory|6.3|Security:${4624 + r.below(12)}|${r.pick(["An account was logged on", "An account failed to log on"])}|${r.below(8)}`,
    `eventId=${r.below(2e9)} start=${time.getTime() - r.below(5000)} rt=${time.getTime()} categoryOutcome=${r.pick(["/Success", "/Failure"])}`,
    `shost=ws-${r.digits(5)} src=${address(r)} duser=${r.pick(USERS)} dhost=dc${r.below(9)}.corp.example dpt=${port(r)}`,
    `cs2Label=Logon process cs2=${r.pick(["Kerberos", "NtLmSsp", "-"])} agt=${address(r)}`,
    r.chance(20) && "msg=Subject: SYSTEM\\nLogon type: 3\\nElevated: no",
  ],
  (r, time) => [
    `Flume|Mail Gateway|8.8|${r.pick(["spam", "virus", "delivered"])}|Message processed|${r.below(5)}`,
    `rt=${textTime(time)}.${r.digits(3)} +0100 src=${address(r)} suser=${r.digits(7, 36)}@mail.example duser=${r.digits(7, 36)}@corp.example`,
    `cs3Label=Subject cs3=${r.pick(["Your invoice is ready", "Re: quarterly figures for review", "Delivery status notification (failure)"])}`,
    `cfp1Label=Score cfp1=${(r.below(1000) / 100).toFixed(2)} deviceDirection=${r.below(2)} outcome=${r.pick(["accepted", "rejected"])} externalId=${r.digits(20, 36)}`,
  ],
];

/** Endless lines, with vendors mixed at random. `sparseKeys` adds that many more keys, three to a line. */
export function* cefLines(sparseKeys = 0): Generator<string> {
  const random = new Random(1);
  for (let millis = Date.UTC(2024, 2, 17); ; millis += random.below(200)) {
    const time = new Date(millis);
    const [header, ...pairs] = random.pick(VENDORS)(random, time);
    pairs.push(
      `dvc=${address(random)} cat=${random.pick(["/Network/Access", "/Host/Application", "/Identity/Authentication"])} av=7.${random.below(9)}`,
    );
    if (random.chance(15)) pairs.push(`${random.pick(RARE_KEYS)}=${random.digits(6, 36)}`);
    for (let third = 0; sparseKeys > 0 && third < 3; third++)
      pairs.push(`ad.f${3 * random.below(sparseKeys / 3) + third}=${random.digits(6, 36)}`);
    const prefix = random.chance(70)
      ? `<134>${textTime(time).replace(/ \d{4}/, "")} relay${random.below(9)}`
      : `<134>1 ${time.toISOString()} relay${random.below(9)} app - - -`;
    yield `${prefix} CEF:0|${header}|${pairs.filter(Boolean).join(" ")}\n`;
  }
}

export function takeCefLines(count: number): string[] {
  const lines = cefLines();
  return Array.from({ length: count }, () => lines.next().value);
}
