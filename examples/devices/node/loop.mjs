// The double integrator under its controller. Run: node loop.mjs out/controller.wasm
import { readFileSync } from "node:fs";
import { load } from "polylaw/runtime";

const law = await load(readFileSync(process.argv[2]));
let [position, speed] = [-20, 3];
for (let step = 0; step < 40; step++) {
  const u = law.evaluate([position, speed]);
  if (!u) throw new Error("the state has left the controller's domain");
  [position, speed] = [position + 0.5 * speed + 0.125 * u[0], speed + 0.5 * u[0]];
  console.log(step, position, speed);
}
