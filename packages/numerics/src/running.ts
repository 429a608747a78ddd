// The job that is running. Code that is given no watch, such as a matrix product or a kernel, polls it from here.
import { setSharedPoll } from "@polylaw/kernels/internal";
import type { Watch } from "./watch.js";

/** It has no watch once its job has ended. */
interface Scope {
  watch?: Watch;
}

/** The part of `AsyncLocalStorage` that is used. */
interface ScopeStorage {
  run<Result>(scope: Scope, work: () => Result): Result;
  getStore(): Scope | undefined;
  disable(): void;
}

interface Host {
  readonly process?: { getBuiltinModule?(name: string): { AsyncLocalStorage?: new () => ScopeStorage } | undefined };
}

/** In multiplications: some milliseconds. */
const WORK_BETWEEN_POLLS = 2 ** 21;
/** It stands for the code around a call, which outweighs the work on a short vector. */
const WORK_OF_A_CALL = 64;
const work = { left: WORK_BETWEEN_POLLS };

/** The innermost scope on the call stack. */
let innermost: Scope | undefined;
/** It carries a scope across `await`, apart for each job. A browser has none, and relies on the jobs' own checks there. */
let storage: ScopeStorage | undefined;
let unfinishedJobs = 0;

const currentScope = (): Scope | undefined => innermost ?? storage?.getStore();

export const runningWatch = (): Watch | undefined => currentScope()?.watch;

/** Throws if the running job should stop. */
const poll = (): void => runningWatch()?.check();

/** Counts about so many multiplications, and polls now and then. */
export function countWork(amount: number): void {
  work.left -= amount + WORK_OF_A_CALL;
  if (work.left >= 0) return;
  work.left = WORK_BETWEEN_POLLS;
  poll();
}

function inScope<Result>(scope: Scope, task: () => Result): Result {
  const outer = innermost;
  innermost = scope;
  setSharedPoll(poll);
  try {
    return task();
  } finally {
    innermost = outer;
  }
}

/** Runs a synchronous task as the running job. */
export const watched = <Result>(watch: Watch, task: () => Result): Result => inScope({ watch }, task);

/** Runs an asynchronous task as the running job. */
export async function watchedAsync<Result>(watch: Watch, task: () => Promise<Result>): Promise<Result> {
  const Storage = (globalThis as Host).process?.getBuiltinModule?.("node:async_hooks")?.AsyncLocalStorage;
  storage ??= Storage && new Storage();
  const scope: Scope = { watch };
  unfinishedJobs++;
  try {
    return await inScope(scope, () => (storage ? storage.run(scope, task) : task()));
  } finally {
    scope.watch = undefined;
    // While it is enabled, it slows every promise in the process.
    if (--unfinishedJobs === 0) storage?.disable();
  }
}

/** Runs a task of either kind outside any job: a caller's own code, or what must be finished though time is up. */
export function unwatched<Result>(task: () => Result): Result {
  const scope: Scope = {};
  return inScope(scope, () => (storage?.getStore()?.watch ? storage.run(scope, task) : task()));
}

/** Ends the polling of the running job, which has a result that must not be lost. */
export function stopPolling(): void {
  const scope = currentScope();
  if (scope) scope.watch = undefined;
}
