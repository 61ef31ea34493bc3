// Short texts, as little-endian numbers.

export const TRUE: u64 = 0x65757274;
export const FALSE: u64 = 0x65736c6166;
export const NULL: u32 = 0x6c6c756e;
