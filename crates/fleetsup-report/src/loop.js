// The runtime's closed loop: it interprets the same guarded commands, for tables and for rules.
"use strict";
const { integers, definitions, columns, groups, plants, moves } = JSON.parse(document.getElementById("data").textContent);
const cells = columns.map(([, pairs]) => new Map(pairs));
const BINARY = {
  "==": (a, b) => a === b, "!=": (a, b) => a !== b, "<": (a, b) => a < b, "<=": (a, b) => a <= b,
  ">": (a, b) => a > b, ">=": (a, b) => a >= b, "*": (a, b) => a * b, "/": (a, b) => a / b,
  "%": (a, b) => a % b, min: (a, b) => (a < b ? a : b), max: (a, b) => (a > b ? a : b),
};
// From the one that gets least far.
const VERDICTS = ["Impossible", "HeldBack", "Violation", "Allowed"];

// A moment holds the integers and each group's rows. A row is `count` agents in one `state`, or the
// one that is `agent` among those with names.
const initial = integers.map((one) => BigInt(one.initial));
const stateIn = (group, values) => groups[group].own.map((at) => values[at]);
const start = {
  values: initial,
  rows: groups.map(({ size, agents }, group) => {
    const state = stateIn(group, initial);
    return agents?.map((_, agent) => ({ state, count: 1, agent })) ?? [{ state, count: size }];
  }),
};

/** A function that gives the value of any formula under `values`. It throws at a division by 0. */
function evaluator(values) {
  const known = [];
  const of = ([operator, ...operands]) => {
    const [a, b, c] = operands;
    switch (operator) {
      case "number": case "truth": return BigInt(a);
      case "integer": return values[a];
      case "definition": return (known[a] ??= of(definitions[a][1]));
      case "cell": return BigInt(cells[a].get(Number(values[columns[a][0]])) ?? -1);
      case "not": return BigInt(!of(a));
      case "-": return -of(a);
      case "and": return BigInt(operands.every(of));
      case "or": return BigInt(operands.some(of));
      case "+": return operands.reduce((sum, term) => sum + of(term), 0n);
      case "if": return of(of(a) ? b : c);
      default: return BigInt(BINARY[operator](of(a), of(b)));
    }
  };
  return of;
}

/** What becomes of `move` when an agent of each row of `cast` takes it. */
function attempt(moment, move, cast) {
  const values = [...moment.values];
  move.groups.forEach((group, i) => groups[group].own.forEach((at, j) => { values[at] = cast[i].state[j]; }));
  const of = evaluator(values);
  const action = { move, cast, values, of, name: move.names?.[cast[0]?.agent ?? 0] ?? move.label };
  try {
    const failed = move.conditions.find(({ holds }) => !of(holds));
    const updates = failed ? [] : move.updates.map(([at, value]) => [at, of(value)]);
    return { ...action, failed, updates, verdict: failed?.verdict ?? "Allowed" };
  } catch {
    return { ...action, failed: { says: "divides by zero" }, verdict: "Violation" };
  }
}

const furthest = (actions) => actions.reduce((a, b) => (VERDICTS.indexOf(b.verdict) > VERDICTS.indexOf(a.verdict) ? b : a));

/** The attempts at `move` by an agent in `row` of the group `own`, with every choice of partners. */
function attempts(moment, move, own, row) {
  const choices = (group) => (group === own ? [row] : moment.rows[group]);
  const casts = move.groups.reduce((all, group) => all.flatMap((cast) => choices(group).map((one) => [...cast, one])), [[]]);
  return casts.map((cast) => attempt(moment, move, cast));
}

/** The moment after an action that is allowed. */
function after(moment, { move, cast, values: before, updates, name }) {
  const [values, rows] = [[...before], [...moment.rows]];
  for (const [at, value] of updates) values[at] = value;
  move.groups.forEach((group, i) => {
    const [source, state] = [cast[i], stateIn(group, values)];
    if (source.agent !== undefined) {
      rows[group] = rows[group].map((row) => (row === source ? { ...row, state } : row));
      return;
    }
    const left = rows[group].map((row) => ({ ...row, count: row.count - (row === source) }));
    const order = (a, b) => Number(a.state.map((value, j) => value - b.state[j]).find(Boolean) ?? 0);
    const target = left.find((row) => order(row, { state }) === 0);
    if (target) target.count += 1; else left.push({ state, count: 1 });
    rows[group] = left.filter((row) => row.count > 0).sort(order);
  });
  return { values, rows, event: name };
}

const label = (at, value) => integers[at].labels[value - BigInt(integers[at].least)];
const spell = (at, value) => label(at, value) ?? value.toLocaleString("en");
const LEVELS = { or: 1, and: 2, not: 3, "==": 4, "!=": 4, "<": 4, "<=": 4, ">": 4, ">=": 4, "+": 5, "*": 6, "/": 6, "%": 6, "-": 7 };

/** `formula` as a model writes it, or with the values that `of` gives in place of its names. */
function written(formula, of, outer = 0) {
  const [operator, ...operands] = formula;
  const [a, b] = operands;
  const bracket = (text, level) => (level < outer ? `(${text})` : text);
  if (operator === "number" || operator === "truth") return String(a);
  if (operator === "integer" || operator === "definition") {
    if (!of) return operator === "integer" ? integers[a].name : definitions[a][0];
    try { return String(of(formula)); } catch { return "?"; }
  }
  const level = LEVELS[operator];
  if (!level) return `${operator}(${operands.map((one) => written(one, of)).join(", ")})`;
  if (operator === "not" || operator === "-") return bracket((operator === "-" ? "-" : "not ") + written(a, of, level), level);
  const isTest = (operator === "==" || operator === "!=") && a[0] === "integer" && b[0] === "number";
  const state = isTest && label(a[1], BigInt(b[1]));
  if (state && !of) return bracket(`${operator === "!=" ? "not " : ""}${written(a)}.${state}`, LEVELS.not);
  const term = (one, i) => {
    if (i === 0) return written(one, of, level === 4 ? 5 : level);
    return operator === "+" && one[0] === "-" ? ` - ${written(one[1], of, 6)}` : ` ${operator} ${written(one, of, level + 1)}`;
  };
  return bracket(operands.map(term).join(""), level);
}

/** The smallest part of `formula` that fails and is needed. */
function culprit(formula, of) {
  const [operator, a, b] = formula;
  if (operator === "and") return culprit(formula.slice(1).find((one) => !of(one)), of);
  const isDefinition = operator === "!=" && a[0] === "definition" && b[0] === "number" && b[1] === "0";
  return isDefinition ? culprit(definitions[a[1]][1], of) : formula;
}

const namesIn = ([operator, ...operands]) => (Array.isArray(operands[0]) ? operands.flatMap(namesIn)
  : operator === "integer" || operator === "definition" ? [[operator, operands[0]]] : []);

/** Why an action is not allowed, in words. */
function reason({ move, name, of, failed: { says, holds }, verdict }) {
  const beyond = verdict === "Violation" && !move.controllable ? ", yet it is uncontrollable" : "";
  if (move.names || !holds) return `${name} ${says}${beyond}.`;
  const part = culprit(holds, of);
  const names = namesIn(part);
  if (names.length === 0) return `${name} is ruled out here by ${says}${beyond}.`;
  const isLabelled = ([kind, at]) => kind === "integer" && integers[at].labels.length > 0;
  const facts = () => new Set(names.map((one) => `${written(one)} is ${isLabelled(one) ? spell(one[1], of(one)) : written(one, of)}`));
  const now = names.some(isLabelled) || part[0] === "or" ? [...facts()].join(", ") : `${written(part, of)} is false`;
  return `${name} needs ${written(part)} by ${says}; now ${now}${beyond}.`;
}
