import { InputError } from "@polylaw/numerics";
import { expect } from "vitest";

export function expectRefusal(call, message) {
  expect(call).toThrow(InputError);
  expect(call).toThrow(message);
}
