import { Region } from "../../../../kernel/memory";
import { Encoding } from "../../src/parquet/constants";
import { Storage } from "../../src/parquet/read/constants";
import { Runs } from "./runs";

/** A byte string within a page. */
@unmanaged
export class Slice {
  start: usize;
  length: usize;
}

/**
 * One column chunk. Its entries go from the current page to a stage, and whole rows from there to a batch. An entry
 * has two levels, and a value if its definition level is the highest. A staged value is a word, or a `Slice`.
 */
@unmanaged
export class Leaf {
  storage: Storage;
  /** For `Storage.Fixed`. */
  fixedLength: usize;
  /** A level whose maximum is 0 is neither stored nor staged. */
  maxRepetition: u8;
  maxDefinition: u8;

  dictionary: Region = new Region();
  dictionarySize: usize;

  // The current page. Plain values use only the cursor of their runs.
  encoding: Encoding;
  repetitionRuns: Runs = new Runs();
  definitionRuns: Runs = new Runs();
  valueRuns: Runs = new Runs();

  // The stage.
  repetitions: Region = new Region();
  definitions: Region = new Region();
  values: Region = new Region();
  entryCount: usize;
  valueCount: usize;

  // The start of the stage, which the next batch takes.
  pickedEntries: usize;
  pickedValues: usize;

  /** Of a staged value. */
  get valueBytes(): usize {
    return this.storage <= Storage.Word32 ? 4 : 8;
  }
}

export function createLeaf(storage: Storage, fixedLength: usize, maxRepetition: u8, maxDefinition: u8): Leaf {
  const leaf = new Leaf();
  leaf.storage = storage;
  leaf.fixedLength = fixedLength;
  leaf.maxRepetition = maxRepetition;
  leaf.maxDefinition = maxDefinition;
  return leaf;
}

export function sliceAt(slices: usize, index: usize): Slice {
  return changetype<Slice>(slices + index * offsetof<Slice>());
}
