// A function of its own on each cell.
import { reweightedCost } from "../fit/reweight.js";
import { fitFunction } from "../fit/search.js";
import { isFault, type Method, unlessAffine } from "../method.js";

export const piecewiseQuadratic: Method = {
  whyNot: unlessAffine,
  propose: (task) => fitFunction(task, "quadratic"),
};

export const piecewiseAffine: Method = {
  whyNot: unlessAffine,
  async propose(task) {
    const found = await reweightedCost(task);
    return found && !isFault(found) ? found : fitFunction(task, "affine");
  },
};
