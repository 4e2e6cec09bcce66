// What a row of the schedule draws on the time axis: work, float, days off, and the chosen activity's links.

const ROW_UNITS = 22;
const [BAR_TOP, BAR_HEIGHT] = [4, 11];
const MIDDLE = BAR_TOP + BAR_HEIGHT / 2;
// In pixels.
const NARROWEST_BAR = 2;
const MOST_LINKS_DRAWN = 60;

const bar = (first, last) =>
  box(first, last, BAR_TOP, BAR_HEIGHT, (NARROWEST_BAR * WIDTH) / axes.schedule.pixels);

// Days off that are too narrow to see would only turn the bars pale.
function daysOff(axis, calendar) {
  axis.daysOff[calendar] ??= data.calendars[calendar].off
    .filter(([first, last]) => axis.pixelsOf(last - first + 1) >= NARROWEST_DAYS_OFF)
    .map(([first, last]) => box(first, last, 0, ROW_UNITS))
    .join("");
  return axis.daysOff[calendar];
}

function activityBars(axis, activity) {
  const { es, ef, lf, start, finish, duration, segments, progress, was } = activity;
  const done = progress === "finished" ? Infinity : progress ? data.past : 0;
  const cell = plot(axis, ROW_UNITS, {
    window: activity.fixed ? "" : bar(es, lf),
    early: KINDS.changed(activity) ? box(es, duration ? ef : es, 16, 3) : "",
    earlier: was ? box(...was.periods, 0.5, 2.5) : "",
    gap: segments.length > 1 ? `M${xAt(start - 1)} ${MIDDLE}H${xAt(finish)}` : "",
    [KINDS.critical(activity) ? "critical" : "plan"]: segments
      .map(([a, b]) => bar(Math.max(a, done + 1), b))
      .join(""),
    finished: segments.map(([first, last]) => bar(first, Math.min(last, done))).join(""),
    off: daysOff(axis, activity.calendar),
    ...linkLayers(axis, activity),
  });
  if (!duration && inView(start - 1, start)) {
    const diamond = cell.appendChild(
      element("i", progress === "finished" ? "milestone finished" : "milestone"),
    );
    diamond.style.left = `clamp(2px, ${100 * fractionAt(start - 1)}% - 4px, 100% - 10px)`;
  }
  return cell;
}

function groupBars(axis, group) {
  const span = box(group.begins.start, Math.max(group.ends.finish, group.begins.start), 8, 5);
  return plot(axis, ROW_UNITS, {
    [group.unfinished ? "span" : "finished"]: span,
    ...linkLayers(axis, group),
  });
}

let linksDrawn = [];

// A link can be drawn if both of its activities have a row.
function findLinksToDraw(rows) {
  const isListed = (activity) => rows[activity.row] === activity;
  const links = state.chosen ? [...linksInto(state.chosen), ...linksOutOf(state.chosen)] : [];
  linksDrawn = links.filter(({ from, to }) => isListed(from) && isListed(to)).slice(0, MOST_LINKS_DRAWN);
}

// Each row draws the piece of a link that passes through it, so that a row can be made by itself.
function linkLayers(axis, { row }) {
  const layers = { link: "", "link driving": "", arrow: "" };
  const endOf = (activity, end) => xAt(end === "S" ? activity.start - 1 : activity.finish);
  for (const { from, to, kind, driving } of linksDrawn) {
    const [top, bottom] = [Math.min(from.row, to.row), Math.max(from.row, to.row)];
    if (row < top || row > bottom) continue;
    const ends = kind === "crew" ? "FS" : kind;
    const [leaves, arrives] = [endOf(from, ends[0]), endOf(to, ends[1])];
    // On a phone it begins above the drawing, where the name is.
    let path = `M${leaves} ${row === top ? MIDDLE : -ROW_UNITS}V${row === bottom ? MIDDLE : ROW_UNITS}`;
    if (row === to.row) {
      path += `M${leaves} ${MIDDLE}H${arrives}`;
      const length = ((arrives < leaves ? 6 : -6) * WIDTH) / axis.pixels;
      layers.arrow += `M${arrives} ${MIDDLE}l${length} -3.5v7z`;
    }
    layers[driving ? "link driving" : "link"] += path;
  }
  return layers;
}
