import { FixedSlot, Syntax } from "../constants.js";
import type { Dialect, KeyType } from "../dialect.js";
import type { Settings } from "../options.js";
import { HEADER_NAMES } from "./header.js";

/**
 * The keys of the CEF standard, version 27, and a few that ArcSight adds; each as `key` or `key=fullName`. Counters
 * and sizes are long, since they overflow the standard's integer. Addresses are strings: devices put host names there.
 */
const KEYS: Readonly<Partial<Record<KeyType, string>>> = {
  string: `
    act=deviceAction agentDnsDomain agentNtDomain agentTranslatedAddress agentTranslatedZoneExternalID
    agentTranslatedZoneURI agentZoneExternalID agentZoneURI agt=agentAddress ahost=agentHostName aid=agentId
    amac=agentMacAddress app=applicationProtocol at=agentType atz=agentTimeZone av=agentVersion
    c6a1=deviceCustomIPv6Address1 c6a1Label=deviceCustomIPv6Address1Label c6a2=deviceCustomIPv6Address2
    c6a2Label=deviceCustomIPv6Address2Label c6a3=deviceCustomIPv6Address3 c6a3Label=deviceCustomIPv6Address3Label
    c6a4=deviceCustomIPv6Address4 c6a4Label=deviceCustomIPv6Address4Label cat=deviceEventCategory
    catdt=categoryDeviceType cfp1Label=deviceCustomFloatingPoint1Label cfp2Label=deviceCustomFloatingPoint2Label
    cfp3Label=deviceCustomFloatingPoint3Label cfp4Label=deviceCustomFloatingPoint4Label
    cn1Label=deviceCustomNumber1Label cn2Label=deviceCustomNumber2Label cn3Label=deviceCustomNumber3Label
    cs1=deviceCustomString1 cs1Label=deviceCustomString1Label cs2=deviceCustomString2
    cs2Label=deviceCustomString2Label cs3=deviceCustomString3 cs3Label=deviceCustomString3Label
    cs4=deviceCustomString4 cs4Label=deviceCustomString4Label cs5=deviceCustomString5
    cs5Label=deviceCustomString5Label cs6=deviceCustomString6 cs6Label=deviceCustomString6Label customerExternalID
    customerURI destinationDnsDomain destinationServiceName destinationTranslatedAddress
    destinationTranslatedZoneExternalID destinationTranslatedZoneURI destinationZoneExternalID destinationZoneURI
    deviceCustomDate1Label deviceCustomDate2Label deviceDnsDomain deviceExternalId deviceFacility
    deviceInboundInterface deviceNtDomain deviceOutboundInterface devicePayloadId deviceProcessName
    deviceTranslatedAddress deviceTranslatedZoneExternalID deviceTranslatedZoneURI deviceZoneExternalID
    deviceZoneURI dhost=destinationHostName dmac=destinationMacAddress dntdom=destinationNtDomain
    dpriv=destinationUserPrivileges dproc=destinationProcessName dst=destinationAddress dtz=deviceTimeZone
    duid=destinationUserId duser=destinationUserName dvc=deviceAddress dvchost=deviceHostName
    dvcmac=deviceMacAddress externalId fileHash fileId filePath filePermission fileType flexDate1Label
    flexNumber1Label flexNumber2Label flexString1 flexString1Label flexString2 flexString2Label fname=filename
    frameworkName msg=message oldFileHash oldFileId oldFileName oldFilePath oldFilePermission oldFileType
    outcome=eventOutcome proto=transportProtocol rawEvent reason reportedDuration reportedResourceGroupName
    reportedResourceID reportedResourceName reportedResourceType request=requestUrl requestClientApplication
    requestContext requestCookies requestMethod shost=sourceHostName smac=sourceMacAddress sntdom=sourceNtDomain
    sourceDnsDomain sourceServiceName sourceTranslatedAddress sourceTranslatedZoneExternalID sourceTranslatedZoneURI
    sourceZoneExternalID sourceZoneURI spriv=sourceUserPrivileges sproc=sourceProcessName src=sourceAddress
    suid=sourceUserId suser=sourceUserName threatActor threatAttackID`,
  int: `
    destinationTranslatedPort deviceDirection dpid=destinationProcessId dpt=destinationPort dvcpid=deviceProcessId
    sourceTranslatedPort spid=sourceProcessId spt=sourcePort type`,
  long: `
    agentTranslatedZoneKey agentZoneKey cn1=deviceCustomNumber1 cn2=deviceCustomNumber2 cn3=deviceCustomNumber3
    cnt=baseEventCount customerKey deviceTranslatedZoneKey deviceZoneKey
    dTranslatedZoneKey=destinationTranslatedZoneKey dZoneKey=destinationZoneKey eventId flexNumber1 flexNumber2
    fsize=fileSize in=bytesIn oldFileSize out=bytesOut sTranslatedZoneKey=sourceTranslatedZoneKey
    sZoneKey=sourceZoneKey`,
  double: `
    cfp1=deviceCustomFloatingPoint1 cfp2=deviceCustomFloatingPoint2 cfp3=deviceCustomFloatingPoint3
    cfp4=deviceCustomFloatingPoint4 dlat=destinationGeoLatitude dlong=destinationGeoLongitude slat=sourceGeoLatitude
    slong=sourceGeoLongitude`,
  timestamp: `
    art=agentReceiptTime deviceCustomDate1 deviceCustomDate2 end=endTime fileCreateTime fileModificationTime
    flexDate1 mrt=managerReceiptTime oldFileCreateTime oldFileModificationTime rt=deviceReceiptTime start=startTime`,
};

const ENTRIES = Object.entries(KEYS).flatMap(([type, text]) =>
  text
    .trim()
    .split(/\s+/)
    .map((entry) => ({ names: entry.split("="), type: type as KeyType })),
);
const TYPES = new Map(ENTRIES.map(({ names: [key], type }) => [key, type]));
const FOLDED = new Map(ENTRIES.flatMap(({ names }) => names.map((name) => [name.toLowerCase(), names[0]])));
/** The short key and then any full name, by either. */
const NAMES = new Map(ENTRIES.flatMap(({ names }) => names.map((name) => [name, names])));

/** The keys that the standard gives a label. */
export const LABELLED_KEYS = [...TYPES.keys()].filter((key) => TYPES.has(`${key}Label`));

const EVENT_TIMES = ["rt", "art", "mrt", "end", "start"];
const NAME_KEYS =
  /^(?:[sd](?:user|uid|proc|host|ntdom)|dvchost|fname|filePath|oldFile(?:Name|Path)|deviceProcessName)$/;

export const cefDialect: Dialect = {
  syntax: Syntax.Cef,
  title: "CEF",
  headerNames: HEADER_NAMES,
  lineKeys: new Map([["dtz", FixedSlot.DeviceZone]]),
  eventTimes: EVENT_TIMES,
  remoteTimes: [...TYPES.keys()].filter((key) => TYPES.get(key) === "timestamp" && !EVENT_TIMES.includes(key)),
  keyType: (key) => TYPES.get(key) ?? "string",
  isKey: (name) => /^\w[\w.,[\]-]*$/.test(name),
  holdsNames: (key) => NAME_KEYS.test(key),
};

/** The key that a spelling stands for. `foldKeys` takes any case, and both it and `keyNames=full` take full names. */
export function canonicalKey(spelling: string, settings: Settings): string {
  return (settings.foldKeys ? FOLDED.get(spelling.toLowerCase()) : undefined) ?? keysNamed(spelling, settings)[0];
}

/** The keys that feed a column of this name. Under `keyNames=full` they are the short key and the full name. */
export function keysNamed(name: string, { keyNames }: Settings): readonly string[] {
  return (keyNames === "full" ? NAMES.get(name) : undefined) ?? [name];
}

export function columnName(key: string, settings: Settings): string {
  return keysNamed(key, settings).at(-1)!;
}
