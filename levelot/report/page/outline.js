// Which rows the schedule has: the activities that the filters let through, under their WBS elements.

const MOST_ROWS_OPEN = 300;
const MOST_ROWS_FOLDED = 45;

const activities = data.activities.map((values) => {
  const activity = {};
  data.fields.forEach((field, place) => (activity[field] = values[place]));
  activity.finish = activity.segments.at(-1)?.[1] ?? activity.start - 1;
  return Object.assign(activity, activity.rare);
});

const root = { depth: 0, children: [], open: true };
const groups = [];
for (const [above, name] of data.groups) {
  const parent = groups[above] ?? root;
  groups.push({ name, parent, depth: parent.depth + 1, children: [], open: true });
  parent.children.push(groups.at(-1));
}
const groupOf = (activity) => groups[activity.group] ?? root;
const isGroup = (row) => "children" in row;
const isGrouped = () => groups.length > 0 && state.level !== "none";

function groupsAbove(activity) {
  const path = [];
  for (let group = groupOf(activity); group !== root; group = group.parent) path.unshift(group);
  return path;
}

const linksInto = (to) =>
  to.links.map(([place, kind, driving]) => ({ from: activities[place], to, kind, driving }));

function linksOutOf(from) {
  const place = activities.indexOf(from);
  const successors = () => activities.filter((to) => to.links.some(([before]) => before === place));
  return (from.linksOut ??= successors().flatMap((to) => linksInto(to).filter((link) => link.from === from)));
}

const KINDS = {
  all: () => true,
  open: (activity) => activity.progress !== "finished",
  changed: (activity) => activity.shift > 0 || activity.segments.length > 1,
  split: (activity) => activity.segments.length > 1,
  critical: (activity) => activity.float === 0 && !activity.fixed,
  spent: (activity) => activity.float > 0 && activity.left === 0,
  milestone: (activity) => activity.duration === 0,
  replanned: (activity) => Boolean(activity.was),
};
const SORTS = {
  start: (a, b) => a.start - b.start || a.finish - b.finish,
  file: () => 0,
  shift: (a, b) => b.shift - a.shift,
  left: (a, b) => (a.fixed ?? false) - (b.fixed ?? false) || a.left - b.left,
};
const sorted = {};

const isInView = ({ start, finish, duration }) => inView(start - (duration ? 0 : 1), Math.max(finish, start));

// The activities that the filters let through, at any time. `near` has the search's looser matches too.
function matches() {
  const { sort, kind, item, linkedTo, crew, search } = state;
  const only = linkedTo ? [linkedTo, ...neighboursOf(linkedTo)] : crew?.work;
  const wanted = only && new Set(only);
  sorted[sort] ??= [...activities].sort(SORTS[sort]);
  const found = sorted[sort].filter(
    (activity) =>
      KINDS[kind](activity) &&
      (!wanted || wanted.has(activity)) &&
      (item === null || activity.uses.some(([used]) => used === item)),
  );
  return search.trim() ? searched(found, search) : { best: found, near: found };
}

const filteredActivities = () => matches()[state.near ? "near" : "best"];

// A WBS element sums up those of its activities that are chosen, and has no row if none is.
function outlineRows(chosen) {
  if (!isGrouped()) return chosen;
  for (const group of [root, ...groups])
    Object.assign(group, { own: [], count: 0, unfinished: 0, left: Infinity });
  const add = (group, count, unfinished, left, begins, ends) => {
    if (!group.count || begins.start < group.begins.start) group.begins = begins;
    if (!group.count || ends.finish > group.ends.finish) group.ends = ends;
    group.count += count;
    group.unfinished += unfinished;
    group.left = Math.min(group.left, left);
  };
  for (const one of chosen) {
    groupOf(one).own.push(one);
    add(groupOf(one), 1, KINDS.open(one), one.fixed ? Infinity : one.left, one, one);
  }
  for (const { parent, count, unfinished, left, begins, ends } of [...groups].reverse()) {
    if (count) add(parent, count, unfinished, left, begins, ends);
  }
  const rows = [];
  const list = (group) => {
    for (const activity of group.own) rows.push(activity);
    const children = group.children.filter((child) => child.count);
    if (state.sort === "start") children.sort((a, b) => a.begins.start - b.begins.start);
    if (state.sort === "left") children.sort((a, b) => a.left - b.left || 0);
    for (const child of children) {
      rows.push(child);
      if (child.open) list(child);
    }
  };
  list(root);
  return rows;
}

const deepestLevel = largest(groups.map((group) => group.depth));

function foldTo(level) {
  for (const group of groups) group.open = !(group.depth >= Number(level));
}

// A large schedule opens at the deepest level that fits a screen or two.
function firstLevel() {
  if (activities.length <= MOST_ROWS_OPEN) return "all";
  const rowsAt = (level) =>
    groups.filter((group) => group.depth <= level).length +
    activities.filter((a) => groupOf(a).depth < level).length;
  let level = 1;
  while (level <= deepestLevel && (rowsAt(level) < 4 || rowsAt(level + 1) <= MOST_ROWS_FOLDED)) level++;
  return level > deepestLevel ? "all" : String(level);
}
