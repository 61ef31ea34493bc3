// The numbers that TypeScript and the kernel must agree on. Both compile this file.

export const enum Syntax {
  Cef,
  Leef,
  Syslog,
}

/** Where records end. */
export const enum Ends {
  /** At each line break, and nowhere else. */
  Lines,
  /** Also at a zero byte before another record, and where a second event is glued on. */
  Any,
  /** As `Any`, but a line break needs another record after it too. */
  MultiLine,
  /** As `MultiLine`, but every zero byte ends a record. */
  Zeros,
}

/** The slots that every configuration starts with. */
export const enum FixedSlot {
  /** All the text before the marker. */
  Prefix,
  /** The marker's digits. */
  Version,
  /** Such as `CEF:0`. The slots after it hold the rest of the header: six fields for CEF, and four for LEEF. */
  Marker,
  /** CEF's `dtz`, the zone of a line's times. */
  DeviceZone = 9,
  /** LEEF's `devTimeFormat`, the pattern of its `devTime`. */
  TimePattern,
  // The parts of a syslog header.
  Priority,
  Stamp,
  /** The time of the header that a relay put its own in front of. */
  SecondStamp,
  Host,
  Relay,
  App,
  Pid,
  MessageId,
  StructuredData,
  Message,
  Count,
}

/** In place of a slot, for a key whose values are not wanted. */
export const IGNORED = -1;

export const enum NameKind {
  /** Gives a slot, or IGNORED. */
  Key,
  /** Gives a slot. */
  Label,
  /** Gives seconds ahead of UTC. */
  Zone,
  /** Gives a `Word`. */
  Word,
}

/** What a word after a time is, where it is no host. A facility has a dot and a level behind it. */
export const enum Word {
  Zone,
  Level,
  Facility,
}

/** Flags that say how much of a record to look at, and how. */
export const enum Scan {
  Pairs = 1,
  /** A value in double quotes may hold what looks like a key. */
  QuotedValues = 2,
  /** What looks like a relay's leftovers is part of the event. */
  Verbatim = 4,
}

/** Flags that say how to treat a column's cells. */
export const enum Treat {
  Trim = 1,
  /** A cell that equals the null text is null. */
  NullText = 2,
  EmptyIsNull = 4,
  StripQuotes = 8,
  HeaderEscapes = 16,
  ValueEscapes = 32,
  /** The values are names, so a line break in one is suspect. */
  Names = 64,
}

/** Flags that say which forms of time the kernel may read by itself, and what else on the line counts. */
export const enum Times {
  /** Numbers are milliseconds. */
  Millis = 1,
  /** The digits of a number tell its unit. */
  AnyEpoch = 2,
  Text = 4,
  DeviceZone = 8,
  Pattern = 16,
  /** Times with no year are left null. */
  DatedOnly = 32,
}

/** Where the year of a time that has none comes from. */
export const enum Anchor {
  /** No other time on the line has one. */
  None,
  /** A time of the event itself. */
  Event,
  /** A time that may be far from the event's, such as a file's. */
  Remote,
}

/** What the kernel tells of a record beside its cells. */
export const enum Finding {
  // Values that go to no column.
  UnknownKey,
  /** Replaced by a later value of the same key. */
  Duplicate,
  /** Text before the first key. */
  Unkeyed,
  /** A label that has no slot, so that its pair was not pivoted. */
  UnknownLabel,

  /** Nothing is left once the suffix is gone. */
  Empty,

  // Malformed records.
  /** A syslog message without a marker. */
  NoMarker,
  /** A line that does not start as any record does. */
  NoOpening,
  /** The marker is LEEF's where CEF's is wanted, or the other way round. */
  OtherMarker,
  /** The finding's length is the number of fields that there are. */
  ShortHeader,
  LongHeader,
  /** A counted record or a cell holds another record after its first. */
  SeveralRecords,
  BadPriority,
  BadStructuredData,

  // Doubts.
  SecondEvent,
  OctalRemoved,
  OctalKept,
  QuotesRemoved,
  Repeated,
  InJson,
  InTable,
  InQuotes,
}

/** A time that is this far past `now`, or past its file's last change, most likely belongs to the year before. */
export const MAX_DAYS_AHEAD = 31;
