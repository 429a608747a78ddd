import { execFileSync } from "node:child_process";

// The settings of the npm that runs the tests are not a user's.
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^npm_(config_local_prefix|command|package|lifecycle)/.test(name)),
);

export const shell = (cwd, program, ...args) =>
  execFileSync(program, args, { cwd, env, encoding: "utf8", stdio: "pipe" });
