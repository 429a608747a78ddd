import { Command, CommanderError } from "commander";
import { allowFormulas, commands, count, positive } from "./commands/index.js";
import { EXIT, type Flags } from "./outcome.js";
import type { Terminal } from "./terminal.js";
import { VERSION } from "./version.js";

/** Runs a command line, and returns its exit status. With no `threadFile` for other threads to run, it uses none. */
export async function run(args: readonly string[], terminal: Terminal, threadFile?: URL): Promise<number> {
  let status: number = EXIT.done;
  const program = new Command("polylaw")
    .description(
      "Explicit model predictive control: from a plant and its constraints to a small WebAssembly controller.",
    )
    .version(VERSION)
    .option("--json", "print one JSON object, and nothing else, on standard output")
    .option("--max-seconds <seconds>", "stop after this long (default: 3600)", positive)
    .option("--threads <count>", "the most threads to use, with the same result (default: the cores, up to 8)", count)
    .addHelpText("after", "\nExit status: 0 done, 1 the answer is no, 2 bad input, 3 a limit was reached.")
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
    })
    .exitOverride();
  for (const [name, { summary, operands, options = [], example, load }] of Object.entries(commands())) {
    const command = program
      .command(name)
      .description(summary)
      .addHelpText("after", `\nExample: polylaw ${name} ${example}`);
    for (const [operand, description] of Object.entries(operands))
      command.argument(operand.endsWith("?") ? `[${operand.slice(0, -1)}]` : `<${operand}>`, description);
    for (const option of options) command.addOption(option);
    command.action(async () => {
      const [{ execute }, { handle }] = await Promise.all([import("./execute.js"), load()]);
      status = await execute(
        (flags) => handle(command.args, flags),
        command.optsWithGlobals<Flags>(),
        terminal,
        threadFile,
      );
    });
  }

  try {
    if (args.length > 1 && !args.includes("--help")) await allowFormulas();
    await program.parseAsync(args, { from: "user" });
    return status;
  } catch (error) {
    if (!(error instanceof CommanderError)) throw error;
    if (error.exitCode === 0) return EXIT.done;
    const message = error.code === "commander.help" ? "no command was given" : error.message.replace(/^error: /, "");
    if (args.includes("--json")) terminal.stdout.write(`${JSON.stringify({ error: message })}\n`);
    return EXIT.badInput;
  }
}
