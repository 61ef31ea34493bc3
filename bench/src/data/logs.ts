// The events of the CEF feed as LEEF, and the messages of a few invented servers as syslog.
import { Random } from "../random.js";
import { cefLines } from "./cef.js";

const LEEF_KEYS: Readonly<Record<string, string>> = {
  rt: "devTime",
  spt: "srcPort",
  dpt: "dstPort",
  in: "srcBytes",
  out: "dstBytes",
  suser: "usrName",
};

/** Half are LEEF 1.0 with tabs, and half LEEF 2.0 with a caret. Times that are text come with their pattern. */
export function* leefLines(): Generator<string> {
  const random = new Random(2);
  for (const line of cefLines()) {
    const [, prefix, header, severity, extension] = /^(.*?)CEF:0\|((?:[^|]*\|){4})(?:\\.|[^|])*\|([^|]*)\|(.*)/.exec(
      line,
    )!;
    const pairs = extension
      .split(/ (?=[\w.[\]]+=)/)
      .map((pair) => pair.replace(/^\w+/, (key) => LEEF_KEYS[key] ?? key));
    if (/^\d+$/.test(severity)) pairs.push(`sev=${severity}`);
    if (/rt=[A-Z]/.test(extension)) pairs.push("devTimeFormat=MMM dd yyyy HH:mm:ss");
    const event = random.chance(50) ? `1.0|${header}${pairs.join("\t")}` : `2.0|${header}^|${pairs.join("^")}`;
    yield `${prefix}LEEF:${event}\n`;
  }
}

type Message = (random: Random) => readonly [app: string, text: string];

const address = (random: Random): string => `10.${random.below(256)}.${random.below(256)}.${random.below(256)}`;

const MESSAGES: readonly Message[] = [
  (r) => [
    "sshd",
    `Failed password for invalid user ${r.digits(6, 36)} from ${address(r)} port ${r.below(65_536)} ssh2`,
  ],
  (r) => ["CRON", `pam_unix(cron:session): session ${r.pick(["opened", "closed"])} for user root`],
  (r) => ["systemd", `Started Session ${r.below(99_999)} of user operator.`],
  (r) => ["postfix/smtpd", `${r.digits(10, 16)}: client=mail.example[${address(r)}]`],
  (r) => [
    "kernel",
    `[${r.below(1e6)}.${r.digits(6)}] DROP IN=eth0 OUT= SRC=${address(r)} DST=${address(r)} LEN=60 TTL=64 PROTO=TCP SPT=${r.below(65_536)} DPT=22`,
  ],
];

/** RFC 3164 as rsyslog writes it, whose times have no year; or RFC 5424, half of it with structured data. */
export function* syslogLines(rfc: 3164 | 5424): Generator<string> {
  const random = new Random(3);
  for (let millis = Date.UTC(2024, 2, 17); ; millis += random.below(200)) {
    const time = new Date(millis);
    const [app, text] = random.pick(MESSAGES)(random);
    const host = `web${random.below(40)}`;
    const pid = random.below(32_768);
    if (rfc === 3164) {
      const [, day, month, , clock] = time.toUTCString().split(" ");
      yield `${month} ${day} ${clock} ${host} ${app}[${pid}]: ${text}\n`;
      continue;
    }
    const data = random.chance(50) ? `[origin ip="${address(random)}"][meta sequenceId="${random.below(1e6)}"]` : "-";
    yield `<${random.below(192)}>1 ${time.toISOString()} ${host} ${app} ${pid} - ${data} ${text}\n`;
  }
}
