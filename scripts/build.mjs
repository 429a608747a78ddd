// Installs and builds whatever is missing or out of date. It needs nothing but Node and npm.
import { spawnSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";

const root = fileURLToPath(new URL("..", import.meta.url));
const inRoot = (path) => `${root}${path}`;
const readJson = (path) => JSON.parse(readFileSync(inRoot(path), "utf8"));

// A global install from git passes its own settings down, and they would send our install elsewhere.
const OUTER_SETTINGS = /^npm_config_(global|location|prefix|install_links|omit|production|dry_run|json)$/i;
const env = {
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !OUTER_SETTINGS.test(name))),
  TURBO_TELEMETRY_DISABLED: "1",
  DO_NOT_TRACK: "1",
};

/** Output goes to standard error, since `npm pack` prints its result on standard output. */
function run(command, args) {
  const shell = command === "npm" && process.platform === "win32";
  const { status, error } = spawnSync(command, args, { cwd: root, env, shell, stdio: ["ignore", 2, 2] });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function isInstalled() {
  return Object.entries(readJson("package-lock.json").packages).every(([path, { version, optional, link }]) => {
    if (optional || !path.startsWith("node_modules/")) return true;
    return existsSync(inRoot(`${path}/package.json`)) && (link || readJson(`${path}/package.json`).version === version);
  });
}

// `npx polylaw` in a checkout runs `prepare` before every command.
const alreadyBuilt =
  process.argv.includes("--prepare") && env.npm_command === "exec" && existsSync(inRoot("dist/polylaw.js"));
if (!alreadyBuilt) {
  if (!isInstalled()) run("npm", ["ci", "--include=dev", "--ignore-scripts", "--no-audit"]);
  run(process.execPath, ["node_modules/turbo/bin/turbo", "run", "bundle", "--ui=stream"]);
}
