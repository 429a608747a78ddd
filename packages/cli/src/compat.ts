// The entry point `@polylaw/cli/build`.
import { build as moved } from "@polylaw/build";

export type { BudgetOptions, Build, BuildOptions } from "@polylaw/build";
export { buildFully, type FullBuild, finish } from "@polylaw/build/internal";

/** @deprecated Import it from `@polylaw/build`. */
export const build: typeof moved = moved;
