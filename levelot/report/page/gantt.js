// The schedule: a row for each activity and WBS element. One row has the cursor, and one activity is chosen.

const startOf = (activity) => activity.dates?.[0] ?? startLabel(activity.start);
const finishOf = (activity) => activity.dates?.[1] ?? endLabel(activity.finish);
const datesOf = (activity) => [...new Set([startOf(activity), finishOf(activity)])].join(" to ");

let linked = new Set();
// The room for a name, which on a phone has the whole row.
let namePixels = 0;

function activityRow(activity) {
  const { id, name, duration, float, left, shift, fixed, progress } = activity;
  const label = fittedName(name || (isPhone() ? id : ""), namePixels);
  const title = element("td", "name", label);
  if (!isGrouped() && groupOf(activity).name) label.append(element("span", "remark", groupOf(activity).name));
  if (isPhone()) title.append(remark([name && id, startOf(activity)].filter(Boolean).join(", ")));
  // Paper has no tooltip, so the dates of a split activity's segments are printed under its name.
  if (state.printing && data.grain && KINDS.split(activity))
    title.append(remark(workText(activity.segments)));
  const floats = fixed
    ? [spanning(3, element("td", "figure remark", progress === "finished" ? "finished" : "under way"))]
    : [float, left, shift ? `+${shift}` : ""].map((value) => element("td", "figure", value));
  const row = element(
    "tr",
    progress === "finished" ? "done" : "",
    element("td", "id", id),
    title,
    element("td", "when", startOf(activity)),
    element("td", "when", finishOf(activity)),
    element("td", "figure", duration),
    ...floats,
    activityBars(axes.schedule, activity),
  );
  row.classList.toggle("linked", linked.has(activity));
  row.ariaSelected = activity === state.chosen;
  if (isGrouped()) row.ariaLevel = groupOf(activity).depth + 1;
  row.describe = () => [`${id} ${name}`, ...activityFacts(activity)];
  return row;
}

function groupRow(group) {
  const { name, depth, count, begins, ends, left, open } = group;
  const size = counted(count, "activity", "activities");
  const label = fittedName(name, namePixels);
  label.prepend(element("i", "fold"));
  const title = element("td", "name", label, isPhone() ? remark(size) : "");
  title.style.setProperty("--depth", depth - 1);
  const row = element(
    "tr",
    "wbs",
    spanning(isPhone() ? 1 : 2, title),
    element("td", "when", startOf(begins)),
    element("td", "when", finishOf(ends)),
    spanning(2, element("td", "figure size remark", size)),
    ...[left < Infinity ? left : "", ""].map((value) => element("td", "figure", value)),
    groupBars(axes.schedule, group),
  );
  Object.assign(row, { ariaExpanded: open, ariaLevel: depth });
  row.describe = () => [
    name,
    `${size}, ${startOf(begins)} to ${finishOf(ends)}`,
    group.unfinished < count && `${figure(count - group.unfinished)} finished`,
    left < Infinity && `Least float left: ${periodsText(left)}`,
  ];
  return row;
}

function scheduleRow(entry) {
  const row = isGroup(entry) ? groupRow(entry) : activityRow(entry);
  if (entry === state.cursor) row.id = "cursor";
  return Object.assign(row, { entry, ariaRowIndex: entry.row + 2 });
}

// Where only the time in view hides the work, this tells when there is some, and leads there.
function whyNoRows() {
  const work = filteredActivities().flatMap(({ segments, start, finish }) =>
    segments.length ? segments : [[Math.max(finish, 1), Math.min(start, data.horizon)]],
  );
  if (!work.length) return [LongList.NO_MATCH];
  const later = work.map(([first]) => first).filter((first) => first > state.last);
  const next = later.reduce((least, first) => Math.min(least, first), Infinity);
  const [which, period] = next < Infinity ? ["next", next] : ["last", largest(work.map(([, last]) => last))];
  const whose = state.item === null ? "" : ` for ${items[state.item].label}`;
  const jump = button(stretchLabel(period, period), () => look(period, periodsInView()));
  return [`No work${whose} in this time. The ${which} is ${data.grain ? "on" : "in"} `, jump, "."];
}

const gantt = new LongList("#schedule", scheduleRow, whyNoRows);

function fitColumns() {
  const names = activities.map((activity) => activity.name);
  if (data.grain && activities.some(KINDS.split)) names.push(workText([[1, data.horizon]]));
  for (const { name, depth } of groups) names.push(`${"m".repeat(depth)}${name}`);
  if (!names.some(Boolean)) find("th.name").textContent = "";
  const columns = {
    id: activities.map((activity) => activity.id),
    name: names,
    when: [endLabel(data.horizon)],
  };
  for (const [column, texts] of Object.entries(columns)) {
    const titles = [...document.querySelectorAll(`th.${column}`)].map((title) => title.textContent);
    const ems = Math.max(emsOf(texts), emsOf(titles, "bold"));
    document.documentElement.style.setProperty(`--${column}-text`, `${1.03 * ems + 1.1}em`);
  }
}

// Every filter in words, since the controls are not printed.
function filterWords() {
  const { kind, search, item, linkedTo, crew } = state;
  return [
    kind !== "all" && find("#kind").selectedOptions[0].text.toLowerCase(),
    search.trim() && `matching “${search.trim()}”`,
    item !== null && `using ${items[item].label}`,
    linkedTo && `linked to ${linkedTo.id}`,
    crew && `worked by ${crew.label}`,
    zoomed() && `under way in ${stretchLabel(state.first, state.last)}`,
  ].filter(Boolean);
}

function drawSchedule() {
  const [best, near] = Object.values(matches()).map((found) => found.filter(isInView));
  const chosen = state.near ? near : best;
  const count = share(chosen.length, activities.length, "activity", "activities");
  fill(find("#schedule .count"), prose([count, ...filterWords()].join(", ")));
  find("#show-all").hidden = !state.linkedTo && !state.crew;
  find("#near").hidden = chosen.length === near.length;
  find("#near").textContent =
    `Show ${counted(near.length - chosen.length, "looser match", "looser matches")}`;
  namePixels = (isPhone() ? gantt.frame : find("th.name")).clientWidth;
  const rows = outlineRows(chosen);
  rows.forEach((entry, place) => (entry.row = place));
  find("#schedule table").ariaRowCount = rows.length + 1;
  drawRows(rows);
}

function drawRows(rows) {
  linked = new Set(state.chosen ? neighboursOf(state.chosen) : []);
  findLinksToDraw(rows);
  gantt.show(rows);
}

const hasRow = (entry) => Boolean(entry) && gantt.entries[entry.row] === entry;

function moveCursor(entry) {
  state.cursor = entry;
  if (!isGroup(entry)) state.chosen = entry;
  remember("choosing");
  drawDetails();
  drawRows(gantt.entries);
  if (!hasRow(entry)) return;
  gantt.reveal(entry.row);
  find("#cursor")?.scrollIntoView({ block: "nearest" });
}

function fold(group, open) {
  group.open = open;
  drawSchedule();
  moveCursor(group);
}

function chooseNone() {
  state.chosen = null;
  remember();
  drawDetails();
  drawRows(gantt.entries);
}

// What a click or Enter does.
function activate(entry) {
  if (isGroup(entry)) fold(entry, !entry.open);
  else if (entry === state.chosen) chooseNone();
  else moveCursor(entry);
}

// Draws the page with the activity's row in sight, if there is an activity.
function reveal(activity) {
  for (const group of activity ? groupsAbove(activity) : []) group.open = true;
  draw();
  if (activity) moveCursor(activity);
}
