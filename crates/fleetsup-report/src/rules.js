// Interprets the runtime's guarded commands. Names enter the page only through textContent.
"use strict";
(() => {
  const { integers, definitions, groups, plants, moves } = JSON.parse(document.getElementById("data").textContent);
  const byId = (id) => document.getElementById(id);
  const LAST_EVENTS = 60;
  const BINARY = {
    "==": (a, b) => a === b, "!=": (a, b) => a !== b, "<": (a, b) => a < b, "<=": (a, b) => a <= b,
    ">": (a, b) => a > b, ">=": (a, b) => a >= b, "*": (a, b) => a * b, "/": (a, b) => a / b,
    "%": (a, b) => a % b, min: (a, b) => (a < b ? a : b), max: (a, b) => (a > b ? a : b),
  };
  // Each verdict's style, from the one that gets least far.
  const STYLES = { Impossible: "impossible", HeldBack: "forbidden", Violation: "unsafe", Allowed: "allowed" };
  const rank = (verdict) => Object.keys(STYLES).indexOf(verdict);

  // A moment holds the integers, and for each group how many agents are in each state.
  const first = integers.map(({ initial }) => BigInt(initial));
  const stateOf = (group, values) => groups[group][2].map((at) => values[at]).join();
  const start = { values: first, agents: groups.map(([, size], at) => new Map([[stateOf(at, first), size]])) };
  let history = [start];
  const now = () => history[history.length - 1];

  /** A function that gives the value of any formula under `values`. */
  function evaluator(values) {
    const known = [];
    const of = ([operator, ...operands]) => {
      const [a, b, c] = operands;
      switch (operator) {
        case "number": return BigInt(a);
        case "integer": return values[a];
        case "definition": return (known[a] ??= of(definitions[a][1]));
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

  /** The integers, with those of an agent in each of `states`. */
  function load(parties, states) {
    const values = [...now().values];
    parties.forEach((group, i) => groups[group][2].forEach((at, j) => { values[at] = BigInt(states[i].split(",")[j]); }));
    return values;
  }

  /** The verdict on `move` with the partners that get furthest, if one agent is in `state` of `own`. */
  function judge(move, own, state) {
    const choices = (group) => (group === own ? [state] : [...now().agents[group].keys()]);
    const casts = move.groups.reduce((all, group) => all.flatMap((cast) => choices(group).map((one) => [...cast, one])), [[]]);
    const judged = casts.map((cast) => {
      const of = evaluator(load(move.groups, cast));
      const failed = move.conditions.find(({ holds }) => !of(holds));
      return { move, cast, of, failed, verdict: failed?.verdict ?? "Allowed" };
    });
    return judged.reduce((best, one) => (rank(one.verdict) > rank(best.verdict) ? one : best));
  }

  function reason({ move, of, failed: { cause, name, text, names } }) {
    const fill = (show) => text.map((piece, at) => (at ? show(names[at - 1]) : "") + piece).join("");
    const written = fill(([kind, at]) => (kind === "integer" ? integers[at].name : definitions[at][0]));
    const filled = fill((one) => { try { return of(one); } catch { return "?"; } });
    const source = { Rule: "its rule", Range: `the range of “${name}”` }[cause] ?? `“${name}”`;
    return `${move.name} needs ${written} by ${source}; now ${filled} is false.`;
  }

  function take({ move, cast, of }) {
    const [values, agents] = [load(move.groups, cast), now().agents.map((counts) => new Map(counts))];
    for (const [at, value] of move.updates) values[at] = of(value);
    move.groups.forEach((group, i) => {
      const [counts, target] = [agents[group], stateOf(group, values)];
      counts.set(target, (counts.get(target) ?? 0) + 1);
      counts.set(cast[i], counts.get(cast[i]) - 1);
      if (counts.get(cast[i]) === 0) counts.delete(cast[i]);
    });
    history.push({ values, agents, event: move.label });
  }

  function element(tag, className, ...children) {
    const node = Object.assign(document.createElement(tag), { className });
    node.append(...children);
    return node;
  }

  function party(name, caption, judged) {
    const buttons = judged.map((one) => {
      const { label, name: event, controllable } = one.move;
      const style = `event ${STYLES[one.verdict]}${controllable ? "" : " unc"}`;
      const node = element("button", style, event.startsWith(`${name}.`) ? event.slice(name.length + 1) : event);
      node.dataset.event = label;
      node.title = one.failed ? reason(one) : event;
      node.setAttribute("aria-disabled", String(Boolean(one.failed)));
      node.addEventListener("click", () => render(one.failed ? node.title : take(one)));
      return node;
    });
    const who = element("div", "who", element("b", "", name), element("span", "", caption));
    return element("div", buttons.length > 3 || name.length > 11 ? "party tall" : "party", who, element("div", "events", ...buttons));
  }

  const spell = (at, value) => integers[at].labels[value - BigInt(integers[at].least)] ?? value.toLocaleString("en");

  function groupRows([name, , own], group) {
    return [...now().agents[group]].sort().map(([state, count]) => {
      const values = load([group], [state]);
      const words = own.map((at, i) => (i ? `${integers[at].name.split(".").pop()} ` : "") + spell(at, values[at]));
      const judged = moves.filter((move) => move.groups.includes(group)).map((move) => judge(move, group, state));
      const isElsewhere = ({ failed }) => failed?.cause === "Agent" && failed.name === name;
      return party(name, `${count.toLocaleString("en")} ${words.join(", ")}`, judged.filter((one) => !isElsewhere(one)));
    });
  }

  function plantRows(name, at) {
    const own = moves.filter((move) => move.groups.length === 0 && move.plant === at);
    return own.length ? [party(name, "", own.map((move) => judge(move)))] : [];
  }

  function gauge({ name, kind, agent, least, greatest }, at) {
    if (agent !== null) return [];
    const [value, isCounter] = [now().values[at], kind === "Counter"];
    const caption = spell(at, value) + (isCounter ? ` of ${BigInt(greatest).toLocaleString("en")}` : "");
    const node = element("div", "gauge", element("b", "", name), element("span", "", caption));
    if (isCounter) node.append(Object.assign(element("meter", ""), { min: +least, max: +greatest, value: Number(value) }));
    return [node];
  }

  function render(objection) {
    const focused = document.activeElement?.dataset?.event;
    const parts = [...groups.map(groupRows), plants.flatMap(plantRows)].filter((rows) => rows.length > 0);
    byId("parties").replaceChildren(...parts.map((rows) => element("div", "group", ...rows)));
    [...document.querySelectorAll("button.event")].find((node) => node.dataset.event === focused)?.focus({ preventScroll: true });
    byId("gauges").replaceChildren(...integers.flatMap(gauge).sort((a, b) => b.children.length - a.children.length));
    const [steps, recent] = [history.length - 1, history.slice(1).slice(-LAST_EVENTS)];
    byId("trace").replaceChildren(...recent.map(({ event }) => element("li", "", element("code", "", event))));
    byId("status").textContent = objection ?? (steps === 0 ? "Choose an event." : `Step ${steps}: ${now().event}.`);
    byId("status").className = objection ? "objection" : "";
    byId("undo").disabled = byId("reset").disabled = steps === 0;
  }

  byId("undo").addEventListener("click", () => { history.pop(); render(); });
  byId("reset").addEventListener("click", () => { history = [start]; render(); });
  render();
})();
