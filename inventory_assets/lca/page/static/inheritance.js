// An alternative is the base plus the inputs that it sets itself.

import { setup, typed } from "./common.js";
import { state } from "./state.js";

export const BALANCE = "materials.balance";
const MAKES_ROOM = setup.pageDefaults[BALANCE];
const fields = setup.fields.filter(({ key }) => !setup.jobKeys.includes(key));
const defaults = Object.fromEntries(fields.map((field) => [field.key, field.default]));

export const valuesOf = (index) => ({ ...defaults, ...state.alternatives[0].inputs, ...state.alternatives[index].inputs });

const plain = (value) => typed(value).trim();
const differing = (values, base) => Object.keys(values).filter((key) => plain(values[key]) !== plain(base[key]));
const only = (values, keys) => Object.fromEntries(keys.map((key) => [key, values[key]]));

// A stored scenario that names no balance takes its shares as typed. That keeps its result, but nobody chose it.
function isUnchosen(index) {
  const { inputs, balanceUnchosen } = state.alternatives[index];
  return Boolean(BALANCE in inputs || index === 0 ? balanceUnchosen : state.alternatives[0].balanceUnchosen);
}

// Once a recipe is edited, the aggregate makes room in each such alternative that the edit reaches. Returns those.
export function makeRoomFor(key) {
  if (!setup.recipeKeys.includes(key) || setup.aggregateShares.includes(key)) return [];
  const made = [];
  for (const [index, alternative] of state.alternatives.entries()) {
    const follows = state.selected === 0 && !(key in alternative.inputs) && valuesOf(0)[BALANCE] === MAKES_ROOM;
    if (!isUnchosen(index) || !(index === state.selected || follows)) continue;
    delete alternative.inputs[BALANCE];
    if (valuesOf(index)[BALANCE] !== MAKES_ROOM) alternative.inputs[BALANCE] = MAKES_ROOM;
    alternative.balanceUnchosen = false;
    made.push(index);
  }
  return made;
}

// A preset sets its own changes and no more. One that has made room in the default recipe keeps its shares as typed.
export function onTopOfBase(preset) {
  const base = valuesOf(0);
  const defaultRecipe = differing(only(base, setup.recipeKeys), defaults).length === 0;
  const asTyped = preset.balanceUnchosen && defaultRecipe && setup.aggregateShares.some((key) => key in preset.inputs);
  return { ...preset, inputs: { ...preset.inputs, ...(asTyped && only(defaults, [BALANCE])) }, balanceUnchosen: asTyped };
}

// An opened file keeps every value that it had, also those that it leaves to the default case.
export function asSaved(scenario) {
  const values = { ...defaults, ...scenario.inputs };
  return { ...scenario, inputs: only(values, differing(values, valuesOf(0))) };
}

// Puts that alternative first. Every alternative keeps its values.
export function makeBase(first) {
  const base = valuesOf(first);
  const rebased = state.alternatives.map((alternative, index) => {
    const values = valuesOf(index);
    const own = index === 0 ? [] : Object.keys(alternative.inputs);
    const keys = [...own, ...differing(values, index === first ? defaults : base)];
    return { ...alternative, inputs: only(values, keys), balanceUnchosen: isUnchosen(index) };
  });
  state.alternatives = [...rebased.splice(first, 1), ...rebased];
}
