/** A row's random key, by SplitMix64. A face is known by the sum of the keys of the rows that it lies on. */
@inline
export function rowKey(row: i32): u64 {
  let key = <u64>(row + 1) * 0x9e3779b97f4a7c15;
  key = (key ^ (key >> 30)) * 0xbf58476d1ce4e5b9;
  key = (key ^ (key >> 27)) * 0x94d049bb133111eb;
  return key ^ (key >> 31);
}
