// The parts of parquet.thrift that reading needs.
import { binary, encoded, flag, integer, list, struct, text, type ValueOf } from "./thrift.js";

/** A member of a union that says something merely by being there. */
const present = struct({});

const TIME = struct({
  isUtc: [1, flag],
  unit: [2, struct({ millis: [1, present], micros: [2, present], nanos: [3, present] })],
});

const SCHEMA_ELEMENT = struct({
  physical: [1, integer],
  length: [2, integer],
  repetition: [3, integer],
  name: [4, text],
  childCount: [5, integer],
  converted: [6, integer],
  scale: [7, integer],
  precision: [8, integer],
  logical: [
    10,
    struct({
      time: [7, TIME],
      timestamp: [8, TIME],
      unknown: [11, present],
      uuid: [14, present],
      halfFloat: [15, present],
      variant: [16, present],
      geometry: [17, present],
      geography: [18, present],
    }),
  ],
});

export const SCHEMA = list(SCHEMA_ELEMENT);

export const FILE_METADATA = struct({
  schema: [2, encoded],
  rowCount: [3, integer],
  rowGroups: [4, list(encoded)],
  properties: [5, list(struct({ key: [1, text] }))],
  createdBy: [6, text],
  columnOrders: [7, list(struct({ byType: [1, present] }))],
});

export const ROW_GROUP = struct({ chunks: [1, list(encoded)], rowCount: [3, integer] });

/** The same struct, without its chunks. */
export const GROUP_ROWS = struct({ rowCount: [3, integer] });

const STATISTICS = struct({
  /** These two are deprecated, and were found by signed comparison whatever the type. */
  signedMax: [1, binary],
  signedMin: [2, binary],
  nullCount: [3, integer],
  max: [5, binary],
  min: [6, binary],
});

export const COLUMN_CHUNK = struct({
  otherFile: [1, text],
  metadata: [
    3,
    struct({
      codec: [4, integer],
      entryCount: [5, integer],
      storedBytes: [7, integer],
      dataOffset: [9, integer],
      dictionaryOffset: [11, integer],
    }),
  ],
  encryption: [8, present],
});

/** The same struct, as skipping sees it. */
export const CHUNK_STATISTICS = struct({ metadata: [3, struct({ statistics: [12, STATISTICS] })] });

export const PAGE_HEADER = struct({
  type: [1, integer],
  unpackedBytes: [2, integer],
  storedBytes: [3, integer],
  checksum: [4, integer],
  data: [
    5,
    struct({
      entryCount: [1, integer],
      encoding: [2, integer],
      definitionEncoding: [3, integer],
      repetitionEncoding: [4, integer],
    }),
  ],
  dictionary: [7, struct({ size: [1, integer], encoding: [2, integer] })],
  dataV2: [
    8,
    struct({
      entryCount: [1, integer],
      encoding: [4, integer],
      definitionBytes: [5, integer],
      repetitionBytes: [6, integer],
      isCompressed: [7, flag],
    }),
  ],
});

export type SchemaElement = ValueOf<typeof SCHEMA_ELEMENT>;
export type TimeAnnotation = ValueOf<typeof TIME>;
export type FileMetadata = ValueOf<typeof FILE_METADATA>;
export type Statistics = ValueOf<typeof STATISTICS>;
export type PageHeader = ValueOf<typeof PAGE_HEADER>;
