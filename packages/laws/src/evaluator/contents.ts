// What a routine uses, and what it costs.
import type { Evaluator, Expression, Local, Procedure, Statement, Store } from "./description.js";

type Node = Expression | Statement;

function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "load":
    case "finite":
      return [node.at];
    case "negate":
      return [node.operand];
    case "binary":
      return [node.left, node.right];
    case "set":
      return [node.local, node.value];
    case "put":
      return [node.at, node.value];
    case "if":
      return [node.condition, ...node.yes, ...node.no];
    case "while":
      return [node.condition, ...node.body];
    case "call":
      return node.result ? [node.result] : [];
    case "return":
      return [node.value];
    default:
      return [];
  }
}

/** What some statements name themselves, and not through their calls. */
export function usedBy(body: readonly Statement[]): { stores: Store[]; locals: Local[]; callees: Procedure[] } {
  const [stores, locals, callees] = [new Set<Store>(), new Set<Local>(), new Set<Procedure>()];
  const visit = (node: Node): void => {
    if (node.kind === "local") locals.add(node);
    if (node.kind === "call") callees.add(node.procedure);
    if ("store" in node) stores.add(node.store);
    childrenOf(node).forEach(visit);
  };
  body.forEach(visit);
  return { stores: [...stores], locals: [...locals], callees: [...callees] };
}

/** The stores, of which x and u come first, and the locals. */
export function contentsOf({ x, u, body }: Evaluator): { stores: Store[]; locals: Local[] } {
  const { stores, locals } = usedBy(body);
  return { stores: [...new Set([x, u, ...stores])], locals };
}

/** Some procedures and all that they call, each after its callees. */
export const withCallees = (procedures: readonly Procedure[]): Procedure[] => [
  ...new Set(procedures.flatMap((own) => [...withCallees(usedBy(own.body).callees), own])),
];

export const givesResult = ({ body }: Procedure): boolean => body.at(-1)?.kind === "return";

/** A bound on the sums, products, quotients and comparisons of reals in one evaluation. */
export function worstOperations({ body }: Pick<Evaluator, "body">): number {
  const total = (nodes: readonly Node[], times: number): number =>
    nodes.reduce((sum, node) => sum + of(node, times), 0);
  const of = (node: Node, times: number): number => {
    if (node.kind === "while") return of(node.condition, times + node.turns) + total(node.body, node.turns);
    if (node.kind === "if" && node.turns !== undefined)
      return total([node.condition, ...node.no], times) + total(node.yes, node.turns);
    if (node.kind === "call") return times * worstOperations(node.procedure);
    const counts = node.kind === "finite" || (node.kind === "binary" && node.left.type === "real");
    return total(childrenOf(node), times) + (counts ? times : 0);
  };
  return total(body, 1);
}
