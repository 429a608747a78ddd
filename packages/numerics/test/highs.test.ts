import { expect, test, vi } from "vitest";
// The query gives a copy that no other test has used.
import { loadHighs } from "../src/sparse/highs.ts?unused";

test("a failed load of HiGHS is tried again, and one that worked is kept", async () => {
  const instantiate = vi.spyOn(WebAssembly, "instantiate").mockRejectedValueOnce(new RangeError("out of memory"));
  try {
    await expect(loadHighs()).rejects.toThrow("out of memory");
    const highs = await loadHighs();
    expect(highs.solve("Maximize\n x\nSubject To\n 2 x <= 3\nEnd").ObjectiveValue).toBe(1.5);
    expect([(await loadHighs()) === highs, instantiate.mock.calls.length]).toEqual([true, 2]);
  } finally {
    instantiate.mockRestore();
  }
});
