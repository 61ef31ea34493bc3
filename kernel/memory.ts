// A kernel has one linear memory, which is only added to until `heap.reset()` forgets all of it.

/** Every allocation has this much room on both sides, so vector loads and wide stores may overshoot. */
export const PADDING: usize = 96;

/** Room for `length` bytes, aligned for vectors. They are not cleared. */
export function allocate(length: usize): usize {
  return heap.alloc(length + 2 * PADDING) + PADDING;
}

/** Memory that is used again and again, and moves when it must grow. What it leaves behind is abandoned. */
@unmanaged
export class Region {
  start: usize;
  capacity: usize;

  /** Room for `length` bytes. The contents may be lost. */
  reserve(length: usize): usize {
    return this.extend(0, length);
  }

  /** Room for `length` bytes, of which the first `kept` stay as they are. */
  extend(kept: usize, length: usize): usize {
    if (length >= this.capacity) growRegion(this, kept, length);
    return this.start;
  }

  /** Must be called after `heap.reset()`. */
  forget(): void {
    this.start = 0;
    this.capacity = 0;
  }
}

export const REGION_BYTES = offsetof<Region>();

/** An empty region, described at a place such as `memory.data(8)`. */
export function regionAt(at: usize): Region {
  return changetype<Region>(at);
}

function growRegion(region: Region, kept: usize, length: usize): void {
  const capacity = length + (length >> 1) + 1;
  const start = allocate(capacity);
  memory.copy(start, region.start, kept);
  region.start = start;
  region.capacity = capacity;
}
