// Raw arrays. Vectors have an even length, padded with zeros, so that loops take two entries at a time.

/** Spare bytes after each array: paired loops may read or write one pair past the end. */
const MARGIN: usize = 32;


@inline
export function padded(length: i32): i32 {
  return (length + 1) & ~1;
}

export function allocate(bytes: usize): usize {
  const block = heap.alloc(bytes + MARGIN);
  memory.fill(block, 0, bytes + MARGIN);
  return block;
}

function bytesOfReals(count: i32): usize {
  if (<u32>count >= 1 << 27) unreachable();
  return (<usize>count) << 3;
}

export function reals(count: i32): usize {
  return allocate(bytesOfReals(count));
}

export function uncleared(count: i32): usize {
  return heap.alloc(bytesOfReals(count) + MARGIN);
}

export function integers(count: i32): usize {
  return reals((count + 1) >> 1);
}


@inline
export function offset(array: usize, index: i32): usize {
  return array + ((<usize>index) << 3);
}


@inline
export function at(array: usize, index: i32): f64 {
  return load<f64>(offset(array, index));
}


@inline
export function put(array: usize, index: i32, value: f64): void {
  store<f64>(offset(array, index), value);
}


@inline
export function intAt(array: usize, index: i32): i32 {
  return load<i32>(array + ((<usize>index) << 2));
}


@inline
export function putInt(array: usize, index: i32, value: i32): void {
  store<i32>(array + ((<usize>index) << 2), value);
}

/** A list of equal records that doubles when it is full. Growing it moves the records. */
@unmanaged
export class List {
  data: usize;
  recordBytes: usize;
  capacity: i32 = 64;
  count: i32 = 0;

  constructor(recordBytes: i32) {
    this.recordBytes = recordBytes;
    this.data = allocate(64 * recordBytes);
  }


  @inline
  record(index: i32): usize {
    return this.data + <usize>index * this.recordBytes;
  }

  /** Makes room for `count` records in all. */
  reserve(count: i32): void {
    if (count <= this.capacity) return;
    this.capacity = max(count, 2 * this.capacity);
    if (<u64>this.capacity * <u64>this.recordBytes >= 1 << 30) unreachable();
    this.data = heap.realloc(this.data, <usize>this.capacity * this.recordBytes + MARGIN);
  }

  /** Adds some records, which the caller fills. */
  @inline
  extend(count: i32): usize {
    this.reserve(this.count + count);
    this.count += count;
    return this.record(this.count - count);
  }

  /** Adds a record, which the caller fills. */
  @inline
  push(): usize {
    if (this.count == this.capacity) this.reserve(this.count + 1);
    return this.record(this.count++);
  }
}

/** Spreads rows of an odd length, which lie end to end, to their padded width. */
export function padRows(table: usize, rows: i32, columns: i32): void {
  for (let i = rows - 1; i >= 0; i--) {
    const source = offset(table, i * columns);
    const target = offset(source, i);
    v128.store(offset(target, columns - 1), v128.load64_zero(offset(source, columns - 1)));
    for (let j = columns - 3; j >= 0; j -= 2) v128.store(offset(target, j), v128.load(offset(source, j)));
  }
}
