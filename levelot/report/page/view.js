// Changing the view. The address holds it, so that Back restores it and a copied address shares it.

const oneOf = (values, nameOf = String) => ({
  write: nameOf,
  read: (name) => values.find((value) => nameOf(value) === name),
});
const optionsOf = (selector) => [...find(selector).options].map((option) => option.value);
const allPeriods = Array.from({ length: data.horizon }, (_, index) => index + 1);

// For each part of `state` that the address holds: how it is written there, and read back.
const addressParts = () => ({
  search: { write: String, read: String },
  near: oneOf([true]),
  kind: oneOf(optionsOf("#kind")),
  item: oneOf([...items.keys()], (place) => items[place].label),
  linkedTo: oneOf(activities, (activity) => activity.id),
  crew: oneOf(data.crews, (crew) => crew.label),
  first: oneOf(allPeriods, startLabel),
  last: oneOf(allPeriods, endLabel),
  level: oneOf(optionsOf("#level")),
  sort: oneOf(optionsOf("#sort")),
  chosen: oneOf(activities, (activity) => activity.id),
});

const FIRST_VIEW = { ...NO_FILTER, ...ALL_TIME, level: firstLevel(), sort: "start", chosen: null };

// The WBS opens for a filter, and goes back to this level when the filter goes.
let restingLevel = FIRST_VIEW.level;
const openLevel = () => (isGrouped() ? "all" : state.level);

// A run of changes by one `gesture`, such as typing or dragging, is one step for Back.
function change(changes, gesture) {
  const changed = (name) => name in changes && changes[name] !== state[name];
  const [refiltered, resorted, level] = [Object.keys(NO_FILTER).some(changed), changed("sort"), state.level];
  Object.assign(state, changes);
  // Leaving out finished work leaves too many rows to open.
  const leavesFew = isFiltered({ ...state, kind: state.kind === "open" ? "all" : state.kind });
  if (refiltered) state.level = leavesFew ? openLevel() : restingLevel;
  if (refiltered || state.level !== level) foldTo(state.level);
  if (refiltered || resorted || state.level !== level)
    for (const frame of document.querySelectorAll(".frame")) frame.scrollTop = 0;
  remember(gesture);
  drawSoon();
}

let lastGesture;

function remember(gesture) {
  const parts = Object.entries(addressParts()).filter(([name]) => state[name] !== FIRST_VIEW[name]);
  const address = new URLSearchParams(parts.map(([name, { write }]) => [name, write(state[name])]));
  if (location.hash.slice(1) === String(address)) return;
  try {
    history[gesture && gesture === lastGesture ? "replaceState" : "pushState"](null, "", `#${address}`);
  } catch {
    // A preview in another program may have no history. The page works without.
  }
  lastGesture = gesture;
}

// What the address names but this plan does not have is as in the first view.
function showAddress() {
  const address = new URLSearchParams(location.hash.slice(1));
  for (const [name, { read }] of Object.entries(addressParts())) {
    state[name] = (address.has(name) ? read(address.get(name)) : null) ?? FIRST_VIEW[name];
  }
  state.last = Math.max(state.last, state.first);
  if (!isFiltered()) restingLevel = state.level;
  lastGesture = null;
  foldTo(state.level);
  reveal(state.chosen);
}

function look(first, length, gesture) {
  change(timeFrom(first, length), gesture);
}

function timeFrom(wanted, length) {
  const count = clamp(Math.round(length), 1, data.horizon);
  const first = clamp(Math.round(wanted), 1, data.horizon - count + 1);
  return { first, last: first + count - 1 };
}

const timeAround = (period, length) => timeFrom(period - (length - 1) / 2, length);
const reset = () => change({ ...NO_FILTER, ...ALL_TIME });

// Only what hides the activity gives way: the filters, the time in view, or both.
function goTo(activity) {
  const filters = filteredActivities().includes(activity) ? {} : NO_FILTER;
  const time = isInView(activity) ? {} : timeAround(activity.start, periodsInView());
  change({ ...filters, ...time, chosen: activity });
  reveal(activity);
  gantt.frame.focus({ preventScroll: true });
}

function showOnly(filter) {
  change({ ...NO_FILTER, ...ALL_TIME, ...filter });
  draw();
  gantt.frame.focus({ preventScroll: true });
  find("#schedule").scrollIntoView({ block: "nearest" });
}

const PERIODS_AROUND_PEAK = 21;

function showPeak(item, period) {
  change({ ...NO_FILTER, item, ...timeAround(period, PERIODS_AROUND_PEAK) });
  draw();
  find("#resources .frame").focus({ preventScroll: true });
  find("#resources").scrollIntoView({ block: "nearest" });
}
