// What a routine uses, and what it costs.
import type { Evaluator, Expression, Local, Statement, Store } from "./description.js";

type Node = Expression | Statement;

function childrenOf(node: Node): readonly Node[] {
  switch (node.kind) {
    case "load":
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
    case "return":
      return [node.value];
    default:
      return [];
  }
}

/** The stores, of which x and u come first, and the locals. */
export function contentsOf({ x, u, body }: Evaluator): { stores: Store[]; locals: Local[] } {
  const [stores, locals] = [new Set([x, u]), new Set<Local>()];
  const visit = (node: Node): void => {
    if (node.kind === "local") locals.add(node);
    if ("store" in node) stores.add(node.store);
    childrenOf(node).forEach(visit);
  };
  body.forEach(visit);
  return { stores: [...stores], locals: [...locals] };
}

/** A bound on the sums, products, quotients and comparisons of reals in one evaluation. */
export function worstOperations({ body }: Evaluator): number {
  const total = (nodes: readonly Node[], times: number): number =>
    nodes.reduce((sum, node) => sum + of(node, times), 0);
  const of = (node: Node, times: number): number =>
    node.kind === "while"
      ? of(node.condition, times + node.turns) + total(node.body, node.turns)
      : total(childrenOf(node), times) + (node.kind === "binary" && node.left.type === "real" ? times : 0);
  return total(body, 1);
}
