// A function of its own on each cell.
import { fitFunction } from "../fit/search.js";
import { type Method, unlessAffine } from "../method.js";

export const piecewiseQuadratic: Method = {
  whyNot: unlessAffine,
  propose: (task) => fitFunction(task, "quadratic"),
};

export const piecewiseAffine: Method = {
  whyNot: unlessAffine,
  propose: (task) => fitFunction(task, "affine"),
};
