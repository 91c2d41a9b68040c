// Shows the closed loop, and lets the reader step through it. Names enter only as text nodes.
const byId = (id) => document.getElementById(id);
const all = (selector, root = document) => [...root.querySelectorAll(selector)];
const STYLES = { Impossible: "impossible", HeldBack: "forbidden", Violation: "unsafe", Allowed: "allowed" };
const LAST_EVENTS = 60;
// The first agents of all groups should fit on one screen.
const shown = groups.map(({ size }) => Math.min(size, groups.length > 3 ? 2 : 4));
const movesOf = groups.map((_, group) => moves.filter((move) => move.groups.includes(group)));
let past = [start];
const now = () => past[past.length - 1];
// For each event that its rule holds back now, why.
const heldBack = new Map();

function element(tag, className, ...children) {
  const node = Object.assign(document.createElement(tag), { className });
  node.append(...children);
  return node;
}

function button(key, className, text, onClick) {
  const node = element("button", className, text);
  node.dataset.key = key;
  node.addEventListener("click", onClick);
  return node;
}

/** Takes the action if it is allowed; else returns why not. */
function take(action) {
  if (action.failed) return reason(action);
  past.push(after(now(), action));
  return null;
}

function party(owner, caption, actions) {
  const buttons = actions.map((action) => {
    const { move, name, verdict, failed } = action;
    const text = move.names ? name : move.name;
    const short = text.startsWith(`${owner}.`) ? text.slice(owner.length + 1) : text;
    const style = `event ${STYLES[verdict]}${move.controllable ? "" : " unc"}`;
    const node = button(`${owner} ${name}`, style, short || '""', () => render(take(action)));
    node.dataset.event = name;
    node.title = failed ? reason(action) : name;
    node.setAttribute("aria-disabled", String(Boolean(failed)));
    if (failed?.isRule) heldBack.set(move.event, node.title.slice(name.length + 1));
    return node;
  });
  const who = element("div", "who", element("b", "", owner), element("span", "", caption));
  const isTall = buttons.length > 3 || owner.length > 11;
  return element("div", isTall ? "party tall" : "party", who, element("div", "events", ...buttons));
}

/** An agent's location, then its other values. */
const stateName = (own, state) => own.map((at, i) => (i ? `${integers[at].name.split(".").pop()} ` : "") + spell(at, state[i])).join(", ");

/** A row for each state that has agents, with the events that leave it. */
function countedRows({ name, own }, group) {
  return now().rows[group].map((row) => {
    const actions = movesOf[group].map((move) => furthest(attempts(now(), move, group, row)));
    const isHere = ({ move, of }) => move.conditions.every(({ source, holds }) => source !== group || of(holds));
    return party(name, `${row.count.toLocaleString("en")} × ${stateName(own, row.state)}`, actions.filter(isHere));
  });
}

/** Of the moves that an agent knows by one name, the one that fits its state. */
const namedAction = (group, row, name) => furthest(movesOf[group]
  .filter((move) => move.names[row.agent] === name).map((move) => attempt(now(), move, [row])));

/** A row for each agent that is shown, with all its events, so that no button moves. */
function namedRows({ name, own, size, agents }, group) {
  const rows = now().rows[group].slice(0, shown[group]).map((row) => {
    const events = [...new Set(movesOf[group].map((move) => move.names[row.agent]))];
    return party(agents[row.agent], stateName(own, row.state), events.map((event) => namedAction(group, row, event)));
  });
  if (size === shown[group]) return rows;
  const hidden = (size - shown[group]).toLocaleString("en");
  const rest = element("p", "rest", `${hidden} more of ${name}, in state ${stateName(own, stateIn(group, initial))}`);
  const showOne = () => { shown[group] += 1; render(null); };
  if (shown[group] < agents.length) rest.append(button(`more ${group}`, "", "Show one", showOne));
  return [...rows, rest];
}

function plantRows({ name, own }, at) {
  const actions = moves.filter((move) => move.groups.length === 0 && move.plant === at).map((move) => attempt(now(), move, []));
  return actions.length ? [party(name, stateName(own, own.map((one) => now().values[one])), actions)] : [];
}

/** Lights up the current states on the card of an automaton. */
function lightUp({ card: number, agent: group }, at) {
  const card = document.querySelector(`[data-automaton="${number}"]`);
  if (!card) return;
  const counts = new Map(group === null ? [[now().values[at], 1]] : [[initial[at], groups[group].size - groups[group].agents.length]]);
  for (const { state: [one] } of now().rows[group] ?? []) counts.set(one, (counts.get(one) ?? 0) + 1);
  const current = [...counts].filter(([, count]) => count > 0);
  for (const node of all(".current", card)) node.classList.remove("current");
  for (const [state] of current) card.querySelector(`[data-state="${state}"]`)?.classList.add("current");
  const caption = ([state, count]) => `${group === null ? "now:" : count.toLocaleString("en")} ${spell(at, state)}`;
  card.querySelector(".now").textContent = current.map(caption).join(" · ");
  const row = card.querySelector("tr.current");
  if (row) card.querySelector(".scroll").scrollTop = row.offsetTop - 80;
}

function showGauge(node) {
  const at = Number(node.dataset.integer);
  const value = now().values[at];
  node.querySelector("output").textContent = spell(at, value);
  node.querySelector("meter")?.setAttribute("value", value);
  node.classList.toggle("changed", past.length > 1 && value !== past[past.length - 2].values[at]);
}

function showRule(node) {
  const why = heldBack.get(Number(node.dataset.rule));
  node.classList.toggle("holding", Boolean(why));
  node.querySelector(".why").textContent = why?.slice(why.lastIndexOf("; now ") + 2) ?? "";
}

function render(objection) {
  const focused = document.activeElement?.dataset?.key;
  heldBack.clear();
  const parts = [...groups.map((group, at) => (group.agents ? namedRows : countedRows)(group, at)), plants.flatMap(plantRows)];
  const filled = parts.filter((rows) => rows.length > 0);
  byId("parties").replaceChildren(...filled.map((rows) => element("div", "group", ...rows)));
  if (focused) all("[data-key]").find((node) => node.dataset.key === focused)?.focus({ preventScroll: true });
  integers.forEach(lightUp);
  all("[data-integer]").forEach(showGauge);
  all("[data-rule]").forEach(showRule);

  const steps = past.length - 1;
  const recent = past.slice(1).slice(-LAST_EVENTS);
  byId("trace").replaceChildren(...recent.map(({ event }) => element("li", "", element("code", "", event))));
  const progress = steps === 0 ? "Choose an event." : `Step ${steps}: ${now().event}.`;
  const isStuck = !byId("parties").querySelector(".allowed");
  byId("status").textContent = objection ?? progress + (isStuck ? " None of these is allowed now." : "");
  byId("status").className = objection ? "objection" : "";
  byId("undo").disabled = byId("reset").disabled = steps === 0;
}

/** Runs a witness from the start, up to its first event that is not allowed. */
function replay(events) {
  past = [start];
  let objection = null;
  for (const [at, agent] of events) {
    const { groups: [group], names } = moves[at];
    if (group !== undefined) shown[group] = Math.max(shown[group], agent + 1);
    objection ??= take(group === undefined ? attempt(now(), moves[at], []) : namedAction(group, now().rows[group][agent], names[agent]));
  }
  render(objection);
  byId("bench").scrollIntoView();
}

byId("undo").addEventListener("click", () => { past.pop(); render(null); });
byId("reset").addEventListener("click", () => { past = [start]; render(null); });
for (const node of all("[data-replay]")) node.addEventListener("click", () => replay(JSON.parse(node.dataset.replay)));
render(null);
