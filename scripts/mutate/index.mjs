// npm run mutate [FILE...]: changes each comparison of the checker in turn, and expects one of its quick tests to fail.
import { fork } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { availableParallelism, tmpdir } from "node:os";
import { join, relative, resolve } from "node:path";
import { build } from "esbuild";
import { instrumented, PRELUDE } from "./mutants.mjs";
import { HARMLESS } from "./survivors.mjs";

const [SOURCE, TESTS] = [resolve("packages/checker/src"), resolve("packages/checker/test")];
/** The command runs in a process of its own, which notes nothing. So all its tests are taken to reach it. */
const COMMAND = { source: "main.ts", tests: "command.test.ts" };
const folder = mkdtempSync(join(tmpdir(), "polylaw-mutate-"));
process.on("exit", () => rmSync(folder, { recursive: true }));

const mutants = [];
const sources = new Map(
  readdirSync(SOURCE, { recursive: true })
    .filter((file) => file.endsWith(".ts"))
    .sort()
    .map((file) => [file, instrumented(file.replaceAll("\\", "/"), readFileSync(join(SOURCE, file), "utf8"), mutants)]),
);
const imports = readdirSync(TESTS)
  .filter((file) => /(?<!\.system)\.test\.ts$/.test(file))
  .map((file) => `"${file}": () => import(${JSON.stringify(join(TESTS, file))})`);

// The finder gets the mutant too. Otherwise a test could fail only because a witness's answers were out of step.
const plugin = {
  name: "mutate",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^@polylaw\/checker/ }, ({ path }) => ({
      path: join(SOURCE, `${path.split("/")[2] ?? "index"}.ts`),
    }));
    onResolve({ filter: /^vitest$/ }, () => ({ path: resolve("scripts/mutate/harness.mjs") }));
    onResolve({ filter: /^real-vitest$/ }, () => ({ path: import.meta.resolve("vitest"), external: true }));
    onResolve({ filter: /^test-files$/ }, ({ path }) => ({ path, namespace: "list" }));
    onLoad({ filter: /./, namespace: "list" }, () => ({
      contents: `export const files = {${imports}};`,
      resolveDir: TESTS,
    }));
    onLoad({ filter: /\.ts$/ }, ({ path }) => {
      const file = relative(SOURCE, path);
      // A test finds the examples from its own place.
      const contents =
        sources.get(file) ??
        readFileSync(path, "utf8").replaceAll("import.meta.url", JSON.stringify(import.meta.resolve(path)));
      return { contents, loader: "ts" };
    });
  },
};
await build({
  entryPoints: { runner: "scripts/mutate/runner.mjs", command: join(SOURCE, COMMAND.source) },
  outdir: folder,
  outExtension: { ".js": ".mjs" },
  bundle: true,
  format: "esm",
  platform: "node",
  banner: {
    js: `import { createRequire as requireOf } from "node:module"; const require = requireOf(import.meta.url);${PRELUDE}`,
  },
  plugins: [plugin],
});

/** Each run has a process of its own, since a mutant may spoil a cache, exhaust the memory, or never end. */
function runOf(mutant, tests, timeout) {
  const env = { ...process.env, POLYLAW_MUTANT: mutant, POLYLAW_CHECK: join(folder, "command.mjs") };
  const options = {
    env,
    timeout,
    killSignal: "SIGKILL",
    serialization: "advanced",
    execArgv: ["--max-old-space-size=256"],
  };
  const child = fork(join(folder, "runner.mjs"), {
    ...options,
    stdio: ["ignore", "ignore", mutant < 0 ? "inherit" : "ignore", "ipc"],
  });
  child.send({ tests });
  let result;
  return new Promise((done) =>
    child
      .on("message", (message) => (result = message))
      .on("close", () => done(result ?? { failure: "it crashes, or does not end", isEndless: child.killed })),
  );
}

const { passed, failure } = await runOf(-1, undefined, 300_000);
if (failure) throw new Error(`With no mutant, a test fails. ${failure}`);
passed.sort((first, second) => first.time - second.time);

const names = process.argv.slice(2);
const isChosen = (file) => names.length === 0 || names.some((name) => file.includes(name));
const chosen = mutants.map((mutant, id) => ({ ...mutant, id })).filter(({ file }) => isChosen(file));
const waiting = [...chosen];
async function work() {
  for (let mutant = waiting.shift(); mutant; mutant = waiting.shift()) {
    const { id, file, line, kind, text } = mutant;
    const reaching = passed.filter((own) => (file === COMMAND.source ? own.file === COMMAND.tests : own.reached[id]));
    const limit = reaching.reduce((sum, { time }) => sum + Math.ceil(3 * time), 10_000);
    const tests = reaching.map(({ file, index }) => ({ file, index }));
    const { failure, isEndless } = tests.length > 0 ? await runOf(id, tests, limit) : {};
    mutant.outcome = failure ? "killed" : kind === "boundary" && HARMLESS[file]?.[text] ? "listed" : "survived";
    if (mutant.outcome === "survived" || isEndless)
      console.log(`${isEndless ? "Endless" : "Survived"}: ${file}:${line}, ${kind}: ${text}`);
  }
}
await Promise.all(Array.from({ length: availableParallelism() }, work));

// An entry speaks for just one mutant, so that it cannot hide another of the same text.
const stale = Object.entries(HARMLESS)
  .flatMap(([file, own]) => Object.keys(own).map((text) => ({ file, text })))
  .filter(
    ({ file, text }) =>
      isChosen(file) &&
      chosen.filter((own) => own.file === file && own.text === text && own.outcome === "listed").length !== 1,
  );
for (const { file, text } of stale) console.log(`Listed, but is not just one surviving mutant: ${file}: ${text}`);
for (const kind of ["reversed", "boundary"]) {
  const count = (outcome) => chosen.filter((own) => own.kind === kind && own.outcome === outcome).length;
  console.log(
    `${kind}: ${count("killed")} killed, ${count("listed")} listed as harmless, ${count("survived")} survived`,
  );
}
process.exitCode = Number(
  chosen.length === 0 || stale.length > 0 || chosen.some(({ outcome }) => outcome === "survived"),
);
