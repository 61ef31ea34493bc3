// Where TypeScript finds the fields of the kernel's records, and how large those are, in 32-bit words.
import { Column } from "./column";
import { Cell, Found, Line } from "./memory";
import { StructuredData, Texts } from "./structured";

export const CELL_ROW = offsetof<Cell>("row") / 4;
export const CELL_START = offsetof<Cell>("start") / 4;
export const CELL_END = offsetof<Cell>("end") / 4;
export const CELL_WORDS = offsetof<Cell>() / 4;

export const FOUND_KIND = offsetof<Found>("kind") / 4;
export const FOUND_KEY_START = offsetof<Found>("keyStart") / 4;
export const FOUND_KEY_END = offsetof<Found>("keyEnd") / 4;
export const FOUND_WORDS = offsetof<Found>() / 4;

export const LINE_START = offsetof<Line>("start") / 4;
export const LINE_END = offsetof<Line>("end") / 4;
export const LINE_ANCHOR_KIND = offsetof<Line>("anchorKind") / 4;
export const LINE_ANCHOR = offsetof<Line>("anchor") / 4;
export const LINE_WORDS = offsetof<Line>() / 4;

export const COLUMN_VALIDITY = offsetof<Column>("validity") / 4;
export const COLUMN_OFFSETS = offsetof<Column>("offsets") / 4;
export const COLUMN_VALUES = offsetof<Column>("values") / 4;
export const COLUMN_VALID_COUNT = offsetof<Column>("validCount") / 4;
export const COLUMN_DEFERRED_COUNT = offsetof<Column>("deferredCount") / 4;
export const COLUMN_GUESS_COUNT = offsetof<Column>("guessCount") / 4;
export const COLUMN_FIRST_GUESS = offsetof<Column>("firstGuess") / 4;

export const DATA_PARAMETER_OFFSETS = offsetof<StructuredData>("parameterOffsets") / 4;
export const DATA_IDS = offsetof<StructuredData>("ids") / 4;
export const DATA_NAMES = offsetof<StructuredData>("names") / 4;
export const DATA_VALUES = offsetof<StructuredData>("values") / 4;

export const TEXTS_OFFSETS = offsetof<Texts>("offsets") / 4;
export const TEXTS_BYTES = offsetof<Texts>("bytes") / 4;
export const TEXTS_COUNT = offsetof<Texts>("count") / 4;
export const TEXTS_LENGTH = offsetof<Texts>("length") / 4;
