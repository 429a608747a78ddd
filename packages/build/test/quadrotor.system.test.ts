import { cOf } from "@polylaw/reduce";
import { expect, test } from "vitest";
import { printedOnCortex } from "../../../test-support/devices.js";
import { sampled } from "../../../test-support/real-plants.js";
import { scratch } from "../../../test-support/scratch.js";
import { buildFully, finish } from "../src/internal.js";
import { plant } from "./support.js";

const STARTS = [
  [0.5, -0.5, 0.5, 0.1, -0.1, 0.2, 0.5, 0.5, -0.5, 1, -1, 1],
  [-0.8, 0.7, -0.9, 0, 0, -0.25, 0, 0, 0, 0, 0, 0],
];
const initialiser = (rows) => JSON.stringify(rows).replaceAll("[", "{").replaceAll("]", "}");

test("in f32 on a Cortex-M, the quadrotor saturates its rotors, and comes to its hover", async () => {
  const [file, problem, options] = [scratch(), plant("quadrotor"), { precision: "f32" }];
  const { source, header } = cOf((await finish(await buildFully(problem, options), options)).prepared, "law");
  const { A, B } = sampled(problem.model.A, problem.model.B, problem.model.sampleTime);
  file("law.c", source);
  file("law.h", header);
  file(
    "main.c",
    `#include "law.h"
void print(const char *text);
static const double A[12][12] = ${initialiser(A)}, B[12][4] = ${initialiser(B)};
static double starts[][12] = ${initialiser(STARTS)};
int main(void) {
  for (int run = 0; run < ${STARTS.length}; run++) {
    double *state = starts[run], distance = 0;
    int saturated = 0;
    for (int step = 0; step < 200; step++) {
      law_real x[12], u[4];
      for (int i = 0; i < 12; i++) x[i] = (law_real)state[i];
      if (law_evaluate(x, u) < 0) return print("outside\\n"), 1;
      for (int j = 0; j < 4; j++) {
        if (u[j] > 0.5f || u[j] < -0.5f) return print("unbounded\\n"), 1;
        saturated |= u[j] * u[j] > 0.2499f;
      }
      for (int i = 0; i < 12; i++) {
        state[i] = 0;
        for (int j = 0; j < 12; j++) state[i] += A[i][j] * x[j];
        for (int j = 0; j < 4; j++) state[i] += B[i][j] * u[j];
      }
    }
    for (int i = 0; i < 12; i++) distance += state[i] * state[i];
    print(saturated ? "saturated, " : "free, "), print(distance < 1e-8 ? "hovers\\n" : "drifts\\n");
  }
  return 0;
}
`,
  );
  expect(printedOnCortex(file())).toBe("saturated, hovers\n".repeat(STARTS.length));
});
