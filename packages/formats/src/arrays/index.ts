import { refuse } from "../notation/values.js";
import { readMat } from "./mat.js";
import { readNpz } from "./npz.js";
import type { Variables } from "./variable.js";

export const MAX_ARRAY_FILE_BYTES = 2 ** 28;
const SAVE_AGAIN = "save it again with save('plant.mat', '-v7')";

/** The variables of a MAT or npz file, which is told by its contents. */
export function readArrays(bytes: Uint8Array): Variables {
  if (bytes.length > MAX_ARRAY_FILE_BYTES) refuse("is larger than the limit of 256 MiB");
  const head = String.fromCharCode(...bytes.subarray(0, 128));
  if (head.startsWith("PK")) return readNpz(bytes);
  if (/^MATLAB 7\.3|^\x89HDF/.test(head) || head.slice(124) === "\x00\x02IM")
    refuse(`is a MAT file of version 7.3, which is HDF5 and is not read; ${SAVE_AGAIN}`);
  if (["\x00\x01IM", "\x01\x00MI"].includes(head.slice(124))) return readMat(bytes);
  if (head.startsWith("\x93NUMPY")) refuse("holds one array with no name; write numpy.savez('plant.npz', A=A, B=B)");
  if (/^(# Created by Octave|Octave-1)/.test(head)) refuse(`is in Octave's own format; ${SAVE_AGAIN}`);
  return refuse(`is neither a MAT file of version 5 to 7 nor an npz file; if it is from MATLAB, ${SAVE_AGAIN}`);
}
