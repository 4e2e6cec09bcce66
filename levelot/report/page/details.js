// All that is known of one activity: in its tooltip, and in the panel of the chosen one, with its links.

const MOST_LISTED = 12;
const MOST_LINKS_LISTED = 200;

function some(texts) {
  const rest = texts.length > MOST_LISTED ? `; and ${texts.length - MOST_LISTED} more` : "";
  return texts.slice(0, MOST_LISTED).join("; ") + rest;
}

const workText = (segments) => `Works ${some(segments.map(([first, last]) => stretchLabel(first, last)))}`;
const neighboursOf = (one) => [
  ...linksInto(one).map((link) => link.from),
  ...linksOutOf(one).map((link) => link.to),
];

function activityFacts(activity) {
  const { duration, es, ef, lf, float, left, segments, uses, progress, fixed, was, earlyDate } = activity;
  const rates = uses.map(([item, ...rates]) => `${items[item].label}: ${rates.map(figure).join(" to ")}`);
  const moment = (label) => (data.grain ? label : `the end of period ${label}`);
  const milestone = `Milestone ${data.grain ? "on" : "at"} ${moment(startOf(activity))}`;
  const work = () =>
    activity.dates && segments.length === 1 ? `Works ${datesOf(activity)}` : workText(segments);
  return [
    groupsAbove(activity)
      .map((group) => group.name)
      .join(" › "),
    progress && (progress === "finished" ? "Finished" : "Under way"),
    duration ? `${work()} (${periodsText(duration)})` : milestone,
    activity.mode && `Takes ${activity.mode}`,
    data.calendars.length > 1 && `Calendar: ${data.calendars[activity.calendar].name}`,
    KINDS.changed(activity) && `At the early start: ${duration ? stretchLabel(es, ef) : moment(earlyDate)}`,
    was && `Start in the earlier plan: ${was.start}`,
    !fixed && (float ? `Float: ${figure(left)} left of ${periodsText(float)}` : "No float"),
    duration && float && `Window: ${stretchLabel(es, lf)}`,
    rates.length && `Uses ${some(rates)}`,
    activity.free && "Starts as soon as its links and its crew allow",
  ].filter(Boolean);
}

function linkList(title, links, other) {
  const entry = (link) => {
    const activity = link[other];
    const kind = link.kind === "crew" ? "crew link" : link.kind;
    const jump = button(`${activity.id} ${activity.name}`, () => goTo(activity));
    return element(
      "li",
      "",
      jump,
      element("span", "remark", link.driving ? ` ${kind}, driving` : ` ${kind}`),
    );
  };
  const listed = links
    .sort((a, b) => b.driving - a.driving)
    .slice(0, MOST_LINKS_LISTED)
    .map(entry);
  const rest =
    links.length > listed.length ? [remark(`and ${figure(links.length - listed.length)} more`)] : [];
  const list = links.length ? element("ul", "", ...listed) : remark("None");
  return element("div", title.toLowerCase(), element("h4", "", title), list, ...rest);
}

// Why it is moved or split. A chain of links leads to its root.
function reasonOf({ why, root }) {
  const first = activities.find(({ id }) => id === root);
  const jump = first ? [" ", button(`Go to ${root}`, () => goTo(first))] : [];
  return why ? [element("p", "why", ...prose(`${why}.`), ...jump)] : [];
}

function drawDetails() {
  const [panel, activity] = [find("#details"), state.chosen];
  if (activity === panel.activity) return;
  Object.assign(panel, { activity, hidden: !activity });
  if (activity) {
    const isolate = () => showOnly({ linkedTo: activity });
    const close = () => {
      chooseNone();
      gantt.frame.focus({ preventScroll: true });
    };
    const title = element("h3", "", `${activity.id} ${activity.name}`);
    fill(panel, [
      element("header", "", title, button("Only its links", isolate), button("Close", close)),
      ...reasonOf(activity),
      element("div", "facts", ...activityFacts(activity).map(line)),
      linkList("Predecessors", linksInto(activity), "from"),
      linkList("Successors", linksOutOf(activity), "to"),
    ]);
    panel.scrollTop = 0;
  }
  // The panel stays at the bottom of the window, where it must not cover the cursor.
  document.documentElement.style.scrollPaddingBottom = `${panel.offsetHeight + 4}px`;
}
