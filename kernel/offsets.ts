/** Turns `count` lengths of 32 bits into their running totals. It works by fours, so up to three more must fit. */
export function addUp(lengths: usize, count: usize): void {
  const zero = i32x4.splat(0);
  let before = zero;
  for (const end = lengths + 4 * count; lengths < end; lengths += 16) {
    let sums = v128.load(lengths);
    sums = i32x4.add(sums, i64x2.shl(sums, 32));
    sums = i32x4.add(i32x4.add(sums, i32x4.shuffle(sums, zero, 4, 4, 1, 1)), before);
    v128.store(lengths, sums);
    before = i32x4.shuffle(sums, sums, 3, 3, 3, 3);
  }
}
