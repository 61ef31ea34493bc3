// Where TypeScript finds the fields of the kernel's records, and how large those are, in 32-bit words.
import { ProblemEntry } from "./cells";
import { Column } from "./columns";

export const PROBLEM_KIND = offsetof<ProblemEntry>("kind") / 4;
export const PROBLEM_NODE_ID = offsetof<ProblemEntry>("nodeId") / 4;
export const PROBLEM_RECORD = offsetof<ProblemEntry>("record") / 4;
export const PROBLEM_START = offsetof<ProblemEntry>("start") / 4;
export const PROBLEM_END = offsetof<ProblemEntry>("end") / 4;
export const PROBLEM_WORDS = offsetof<ProblemEntry>() / 4;

export const COLUMN_VALIDITY = offsetof<Column>("validity") / 4;
export const COLUMN_VALUES = offsetof<Column>("values") / 4;
export const COLUMN_DATA = offsetof<Column>("data") / 4;
export const COLUMN_END = offsetof<Column>("end") / 4;
