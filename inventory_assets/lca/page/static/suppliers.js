// The form for suppliers' own figures.

import { byId, element, setup, typed } from "./common.js";
import { current, isStarted, state } from "./state.js";

const USUAL_PERS = ["l", "t", "kWh"];
const materials = Object.fromEntries(setup.materials);
const option = ([value, label]) => new Option(label, value);
const list = byId("supplier-figures");

// Those of every alternative, and then those of this one alone.
const listed = () => [...state.figures, ...current().figures];
const isOwn = (figure) => current().figures.includes(figure);
const inWords = (unit) => unit.split("/").map((part) => setup.unitWords[part] ?? part).join("/");

function unitsOf({ flow, indicator }) {
  return setup.indicators[indicator].units.flatMap((unit) => setup.flows[flow].pers.map((per) => `${unit}/${per}`));
}

// After a change of product or indicator, whatever no longer fits goes back to its usual choice.
function settle(figure) {
  const { indicators, pers } = setup.flows[figure.flow];
  if (!indicators.includes(figure.indicator)) figure.indicator = indicators[0];
  if (!setup.aggregates.includes(figure.flow)) delete figure.material;
  if (!unitsOf(figure).includes(figure.unit)) {
    const per = USUAL_PERS.find((usual) => pers.includes(usual)) ?? pers[0];
    figure.unit = `${setup.indicators[figure.indicator].units[0]}/${per}`;
  }
  return figure;
}

function scopeOf({ flow, indicator }) {
  if (indicator === "climate_combustion") return _("Burning only. Its supply is a figure of its own.");
  if (indicator === "climate_upstream") return _("Supply only. Its burning is a figure of its own.");
  if (["fuel_oil", "natural_gas"].includes(flow)) return _("Supply and burning together, by the lower heating value.");
  return "";
}

function editor(figure, position) {
  const field = (column, label, control, className = "") => {
    control.dataset.column = column;
    control.value = column === "value" ? typed(figure.value) : (figure[column] ?? "");
    const remark = element("span", { className: "remark" });
    return element("label", { className: `entry ${className}` }, label, control, remark);
  };
  const select = (options) => element("select", {}, ...options);
  const flows = setup.supplies.map(([label, names]) =>
    element("optgroup", { label }, ...names.map((name) => option([name, setup.flows[name].label]))),
  );
  // A file may hold a figure for a flow that the form does not offer, such as an exhaust.
  if (!setup.supplies.some(([, names]) => names.includes(figure.flow))) {
    flows.push(option([figure.flow, setup.flows[figure.flow].label]));
  }
  const fractions = [["", _("Every fraction")], ...setup.fractions.map((name) => [name, materials[name]])];
  const indicators = setup.flows[figure.flow].indicators.map((name) => [name, setup.indicators[name].label]);
  const letter = setup.letters[state.selected];
  const differs = element("input", { type: "checkbox", className: "suppliers-differ", checked: isOwn(figure) });
  const made = element(
    "fieldset",
    {},
    element("legend", {}, isOwn(figure) ? _("Supplier's figure, in %(letter)s only", { letter }) : _("Supplier's figure, in every alternative")),
    field("flow", _("Product"), select(flows)),
    field("indicator", _("Indicator"), select(indicators.map(option))),
    setup.aggregates.includes(figure.flow) && field("material", _("Used in"), select(fractions.map(option)), "whole"),
    field("value", _("Value"), element("input")),
    field("unit", _("Unit"), select(unitsOf(figure).map((unit) => option([unit, inWords(unit)])))),
    field("source", _("Source"), element("input", { placeholder: _("Supplier, declaration and date") }), "whole"),
    (state.alternatives.length > 1 || isOwn(figure)) &&
      element("label", { className: "entry whole tick" }, differs, _("The suppliers differ: use this figure in %(letter)s only", { letter })),
    element("p", { className: "hint" }, scopeOf(figure)),
    element("button", { type: "button", className: "remove-figure" }, _("Remove")),
  );
  made.dataset.position = position;
  return made;
}

export function fillFigures() {
  list.replaceChildren(...listed().map(editor));
}

const positionOf = (target) => Number(target.closest("fieldset").dataset.position);

export function isShared(figure) {
  const same = (other) => ["flow", "material", "indicator", "value", "unit"].every((column) => typed(other[column]) === typed(figure[column]));
  return state.figures.some(same);
}

export function addFigure() {
  const position = state.figures.push(settle({ flow: byId("materials.binder.nature").value })) - 1;
  fillFigures();
  list.children[position].querySelector("select").focus();
}

function takeOut(figure) {
  const owner = isOwn(figure) ? current() : state;
  owner.figures = owner.figures.filter((other) => other !== figure);
}

export function removeFigure(target) {
  takeOut(listed()[positionOf(target)]);
  fillFigures();
}

export function moveFigure(target) {
  const figure = listed()[positionOf(target)];
  takeOut(figure);
  (target.checked ? current() : state).figures.push(figure);
  fillFigures();
  list.children[listed().indexOf(figure)].querySelector(".suppliers-differ")?.focus();
}

export function editFigure(target) {
  const [position, { column }] = [positionOf(target), target.dataset];
  const figure = listed()[position];
  figure[column] = target.value;
  if (column !== "flow" && column !== "indicator") return;
  // A number typed for one unit must not silently become a number in another.
  const unit = figure.unit;
  if (!isStarted(figure)) delete figure.unit;
  if (settle(figure).unit !== unit) delete figure.value;
  fillFigures();
  list.children[position].querySelector(`[data-column=${column}]`).focus();
}

// The calculator numbers the figures that it was sent, which are those started.
export function showFigureRemarks(remarks) {
  const numbers = { factors: 0, own_factors: 0 };
  for (const [position, figure] of listed().entries()) {
    const table = isOwn(figure) ? "own_factors" : "factors";
    const prefix = isStarted(figure) ? `${table}.${++numbers[table]}` : `unstarted.${position}`;
    for (const control of list.children[position].querySelectorAll("[data-column]")) {
      control.id = `${prefix}.${control.dataset.column}`;
      const { kind = "", text = "" } = remarks.get(control.id) ?? {};
      control.ariaInvalid = String(kind === "error");
      Object.assign(control.nextSibling, { className: `remark ${kind}`, textContent: text });
    }
  }
}
