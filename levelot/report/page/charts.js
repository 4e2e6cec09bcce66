// Each resource before and after, and each material's stock. A chart is scaled to the time in view.

const CHART_HEIGHT = 100;

function chartRow(label, remarks, scaleMarks, drawing, describe) {
  for (const [value, y] of scaleMarks) {
    drawing.append(placed(element("span", "scale", figure(value)), "top", y / CHART_HEIGHT));
  }
  drawing.describe = describe;
  return element(
    "tr",
    "",
    element("td", "side", element("strong", "", label), ...remarks.filter(Boolean)),
    drawing,
  );
}

const rangeText = (values) => [...new Set(values)].map(figure).join(" to ");

for (const resource of data.resources) {
  const { use, early, capacity } = resource;
  resource.overloads = [early, use].map((steps) => (capacity ? excess(steps, capacity) : []));
}

// A row for the early start and one for the plan. A peak's date leads to it.
function peakTable(resource) {
  const { peaks, peakPeriods, changes } = resource;
  const row = (...cells) => element("div", "", ...cells.map((cell) => element("span", "", cell)));
  const jump = (period) =>
    button(stretchLabel(period, period), () => showPeak(items.indexOf(resource), period));
  const rows = ["Early start", "Plan"].map((title, side) =>
    row(title, figure(peaks[side]), peaks[side] ? jump(peakPeriods[side]) : "", figure(changes[side])),
  );
  return element("div", "peaks", row("", "Peak", "First reached", "Crew changes"), ...rows);
}

function resourceRemarks(resource) {
  const { limits, level, overloads, ignoredCapacity } = resource;
  const over = overloads[1].reduce((sum, [first, last]) => sum + last - first + 1, 0);
  const levelValues = level?.map(([, value]) => value).sort((a, b) => a - b);
  return [
    peakTable(resource),
    limits.length && remark(`Capacity ${rangeText(limits)}`),
    level && remark(`Use above ${rangeText([levelValues[0], levelValues.at(-1)])} is charged`),
    over && element("div", "warning", `Over capacity for ${periodsText(over)}`),
    ignoredCapacity && remark(`The file's capacity of ${rangeText(ignoredCapacity)} was not applied`),
  ];
}

function resourceRow(resource) {
  const { label, use, early, capacity, level, bands, overloads, calendar, peaks, peakPeriods } = resource;
  const axis = axes.resources;
  const drawn = (steps, end) => (steps ? visible(overDaysOff(allStretches(steps, end), axis, calendar)) : []);
  const uses = [drawn(early), drawn(use)];
  const edges = (bands ?? []).map(([low, , high]) => [drawn(low), drawn(high)]);
  const lines = {
    capacity: resource.limits.length ? drawn(capacity, data.deadline) : [],
    level: drawn(level, data.deadline),
  };
  const peak = largest([...uses, ...edges.flat()].map(heightOf));
  // A limit far above any use would flatten the chart, so it is only named.
  const most = Math.max(
    peak,
    heightOf([...lines.capacity, ...lines.level].filter(([, , value]) => value <= 3 * peak)),
  );
  const panels = [scale(most, 7, 48), scale(most, 56, 97)];
  const inBoth = (path) => panels.map(path).join("");
  const overload = (yOf, side) =>
    overloads[side].map(([a, b, high, low]) => box(a, b, yOf(high), yOf(low) - yOf(high)));
  const peakMark = (yOf, side) =>
    peaks[side] && inView(peakPeriods[side], peakPeriods[side])
      ? `M${xAt(peakPeriods[side] - 0.5)} ${yOf(peaks[side])}v-5`
      : "";
  const drawing = plot(axis, CHART_HEIGHT, {
    baseline: inBoth((yOf) => `M0 ${yOf(0)}H${WIDTH}`),
    early: area(uses[0], panels[0]),
    plan: area(uses[1], panels[1]),
    band: edges.map((pair, side) => pair.map((edge) => area(edge, panels[side])).join("")).join(""),
    over: inBoth((yOf, side) => overload(yOf, side).join("")),
    capacity: inBoth((yOf) => levels(lines.capacity, yOf, most)),
    level: inBoth((yOf) => levels(lines.level, yOf, most)),
    peak: inBoth(peakMark),
  });
  const likely = (side, period) => {
    if (!bands) return "";
    const [low, , high] = bands[side].map((edge) => valueAt(edge, period));
    return `, likely ${rangeText([low, high])}`;
  };
  const describe = (period) => [
    `${label}, ${stretchLabel(period, period)}`,
    `Early start: ${figure(valueAt(early, period))}${likely(0, period)}`,
    `Plan: ${figure(valueAt(use, period))}${likely(1, period)}`,
    capacity && valueAt(capacity, period) !== null && `Capacity: ${figure(valueAt(capacity, period))}`,
    level && `Charged above: ${figure(valueAt(level, period))}`,
  ];
  const marks = uses.map((stretches, side) => [heightOf(stretches), panels[side](heightOf(stretches))]);
  return chartRow(label, resourceRemarks(resource), marks, drawing, describe);
}

for (const material of data.materials) material.orders = [];
for (const order of data.orders) items[order.item].orders.push(order);

function materialRow({ label, unit, use, stock, orders, deliveries, limit, leadTime, initialStock }) {
  const [held, delivered] = [stretchesOf(stock), deliveries.filter(([period]) => inView(period, period))];
  const most = Math.max(heightOf(held), largest(delivered.map(([, quantity]) => quantity)), limit ?? 0);
  const yOf = scale(most, 10, 97);
  const thickness = (clamp(axes.materials.pixelsOf(0.5), 1.5, 4) * WIDTH) / axes.materials.pixels;
  const stem = ([period, quantity]) =>
    `M${xAt(period - 1)} ${yOf(0)}V${Math.min(yOf(quantity), yOf(0) - 2)}h${thickness}V${yOf(0)}z`;
  const total = orders.reduce((sum, order) => sum + order.quantity, 0);
  const amount = (quantity) => `${figure(quantity)} ${unit}`.trim();
  const remarks = [
    remark(`${counted(orders.length, "order")}, ${amount(total)} in all; peak stock ${amount(peakOf(stock))}`),
    leadTime && remark(`Lead time ${periodsText(leadTime)}`),
    initialStock && remark(`Initial stock ${amount(initialStock)}`),
  ];
  const describe = (period) => [
    `${label}, ${stretchLabel(period, period)}`,
    ...deliveries.filter(([due]) => due === period).map(([, quantity]) => `Delivered: ${amount(quantity)}`),
    `Used: ${amount(valueAt(use, period))}`,
    `Stock at the end: ${amount(valueAt(stock, period))}`,
  ];
  const drawing = plot(axes.materials, CHART_HEIGHT, {
    stock: area(held, yOf),
    delivery: delivered.map(stem).join(""),
    capacity: limit === null ? "" : `M0 ${yOf(limit)}H${WIDTH}`,
  });
  return chartRow(label, remarks, [[most, yOf(most)]], drawing, describe);
}

// Charts are dear to draw, so more are added only as the end of those drawn comes near.
class ChartList {
  static BATCH = 12;

  constructor(section, all, noun, makeRow) {
    Object.assign(this, { section, all, noun, makeRow, chosen: [] });
    this.used = all.filter((item) => peakOf(item.use) > 0 || item.initialStock);
    [this.frame, this.body] = [find(`${section} .frame`), find(`${section} tbody`)];
    this.frame.addEventListener("scroll", () => {
      const { scrollTop, clientHeight, scrollHeight } = this.frame;
      if (scrollTop + 2 * clientHeight > scrollHeight) this.extend(this.body.rows.length + ChartList.BATCH);
    });
  }

  choose() {
    const { section, all, used, noun } = this;
    this.chosen = state.item === null ? used : all.filter((item) => item === items[state.item]);
    const unused = state.item === null && used.length < all.length ? "; no activity uses the others" : "";
    find(section).hidden = !this.chosen.length;
    find(`${section} .count`).textContent = share(this.chosen.length, all.length, noun) + unused;
  }

  draw() {
    const { scrollTop, clientHeight } = this.frame;
    const passed = [...this.body.rows].filter((row) => row.offsetTop < scrollTop + clientHeight).length;
    fill(
      this.body,
      this.chosen.slice(0, state.printing ? Infinity : passed + ChartList.BATCH).map(this.makeRow),
    );
  }

  extend(count) {
    this.body.append(...this.chosen.slice(this.body.rows.length, count).map(this.makeRow));
  }
}

// As in the table of peaks: the overloaded first, and then those whose peak changed the most.
const changeOf = ({ peaks }) => Math.abs(peaks[0] - peaks[1]);
const isOverloaded = ({ overloads }) => overloads[1].length > 0;
const byInterest = [...data.resources].sort(
  (a, b) => isOverloaded(b) - isOverloaded(a) || changeOf(b) - changeOf(a),
);

const chartLists = [
  new ChartList("#resources", byInterest, "resource", resourceRow),
  new ChartList("#materials", data.materials, "material", materialRow),
];
