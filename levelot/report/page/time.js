// The time axis that every chart shares. Period p runs from instant p - 1 to instant p, and a chart is
// WIDTH units wide whatever its size on screen or paper.

const WIDTH = 1000;
// In pixels.
const PRINTED_AXIS_PIXELS = 480;
const LABEL_MARGIN = 8;
const NARROWEST_DAYS_OFF = 5;
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];

const periodsInView = () => state.last - state.first + 1;
const zoomed = () => periodsInView() < data.horizon;
const isNarrowed = () => isFiltered() || zoomed();
const inView = (first, last) => first <= state.last && last >= state.first;
const fractionAt = (instant) => (instant - state.first + 1) / periodsInView();
const xAt = (instant) => +(WIDTH * clamp(fractionAt(instant), -0.01, 1.01)).toFixed(2);

const startLabel = (period) => (data.grain ? data.starts[period - 1] : String(period));
const endLabel = (period) => (data.grain ? data.ends[period - 1] : String(period));
const periodsText = (count) => counted(count, data.grain ? `working ${data.grain}` : "period");

function stretchLabel(first, last) {
  const [start, end] = [startLabel(first), endLabel(last)];
  if (data.grain) return start === end ? start : `${start} to ${end}`;
  return start === end ? `period ${start}` : `periods ${start} to ${end}`;
}

// A scale has a tick wherever its `key` changes. They are listed from fine to coarse.
function dateScales(roomFor) {
  const [dayRoom, monthRoom] = ["00", "0000"].map((digits) => roomFor(MONTHS.map((x) => `${x} ${digits}`)));
  const field = (period, from, to) => Number(startLabel(period).slice(from, to));
  const year = (period) => field(period, 0, 4);
  const month = (period) => 12 * year(period) + field(period, 5, 7) - 1;
  const day = (period) => Date.parse(startLabel(period).slice(0, 10)) / 864e5;
  const dayLabel = (period) => `${field(period, 8, 10)} ${MONTHS[month(period) % 12]}`;
  const monthLabel = (period) => `${MONTHS[month(period) % 12]} ${year(period)}`;
  const newDay = (period) => period === state.first || day(period) !== day(period - 1);
  const hourLabel = (period) => (newDay(period) ? dayLabel(period) : startLabel(period).slice(11));
  const every = (step, count, label, pixels) => ({ key: (p) => Math.floor(count(p) / step), label, pixels });
  // Day 0 was a Thursday, and weeks begin on Monday.
  const sinceMonday = (period) => day(period) + 3;
  return [
    ...(data.grain === "hour" ? [every(1, Number, hourLabel, dayRoom)] : []),
    every(1, day, dayLabel, dayRoom),
    ...[7, 14].map((days) => every(days, sinceMonday, dayLabel, dayRoom)),
    ...[1, 2, 3, 6].map((months) => every(months, month, monthLabel, monthRoom)),
    ...[1, 2, 5, 10, 50, 500, 5000].map((years) => every(years, year, year, roomFor(["0000"]))),
  ];
}

function dateTicks(pixels, fontPixels) {
  const pixelsOf = (periods) => (periods * pixels) / periodsInView();
  const roomFor = (labels) => emsOf(labels.map(String)) * fontPixels + LABEL_MARGIN;
  for (const { key, label, pixels: room } of dateScales(roomFor)) {
    const periods = [state.first];
    for (let p = state.first + 1; p <= state.last && periods.length <= pixels / room + 1; p++) {
      if (key(p) !== key(p - 1)) periods.push(p);
    }
    if (periods.length > pixels / room + 1) continue;
    // A stretch that the view's edge or a holiday cuts short keeps its line, but has no room for a label.
    const ticks = periods.map((period, place) => {
      const fits = pixelsOf((periods[place + 1] ?? state.last + 1) - period) >= roomFor([label(period)]);
      return { period, label: fits ? label(period) : "" };
    });
    if (ticks.some((tick) => tick.label)) return ticks;
  }
  return [];
}

function numberTicks(pixels) {
  const room = 10 + 8 * String(state.last).length;
  const steps = [1, 10, 100, 1e3, 1e4, 1e5, 1e6].flatMap((power) => [power, 2 * power, 5 * power]);
  const pixelsOf = (periods) => (periods * pixels) / periodsInView();
  const step = steps.find((step) => pixelsOf(step) >= (step > 1 ? 1.6 * room : room)) ?? data.horizon;
  const ticks = [];
  for (let period = Math.ceil(state.first / step) * step; period <= state.last; period += step) {
    const fits = step === 1 || pixelsOf(state.last + 1 - period) >= room;
    ticks.push({ period, label: fits ? period : "", centred: step === 1 });
  }
  return ticks;
}

// For each section with a time axis, by its id: what its drawings share.
const axes = {};

// Upright lines at the data date, and at the deadline if the axis runs past it.
function landmarks() {
  return [
    data.hasDataDate && { name: "today", label: "Data date", instant: data.past },
    data.deadline &&
      data.horizon > data.deadline && { name: "deadline", label: "Deadline", instant: data.deadline },
  ].filter((landmark) => landmark && inView(landmark.instant, landmark.instant + 1));
}

function drawAxes() {
  for (const cell of document.querySelectorAll("section:not([hidden]) .axis")) {
    const pixels = state.printing ? PRINTED_AXIS_PIXELS : Math.max(cell.clientWidth, 100);
    const fontPixels = parseFloat(getComputedStyle(cell).fontSize);
    const ticks = data.grain ? dateTicks(pixels, fontPixels) : numberTicks(pixels);
    const mark = ({ period, label, centred }) => {
      const text = element("span", centred ? "centred" : "tick", label);
      return placed(text, "left", fractionAt(period - (centred ? 0.5 : 1)));
    };
    const flag = ({ name, label, instant }) =>
      Object.assign(placed(element("i", `flag ${name}`), "left", fractionAt(instant)), { title: label });
    fill(cell, [...ticks.map(mark), ...landmarks().map(flag)]);
    const pixelsOf = (periods) => (periods * pixels) / periodsInView();
    axes[cell.closest("section").id] = { pixels, pixelsOf, ticks, daysOff: [] };
  }
}

// A table cell with a drawing on the time axis. `layers` maps a CSS class to its path, back to front.
function plot(axis, height, layers) {
  const SVG = "http://www.w3.org/2000/svg";
  const drawing = document.createElementNS(SVG, "svg");
  drawing.setAttribute("viewBox", `0 0 ${WIDTH} ${height}`);
  drawing.setAttribute("preserveAspectRatio", "none");
  drawing.ariaHidden = true;
  const upright = (instant) => `M${xAt(instant)} 0v${height}`;
  const paths = { grid: axis.ticks.map(({ period }) => upright(period - 1)).join(""), ...layers };
  for (const { name, instant } of landmarks()) paths[name] = upright(instant);
  for (const [className, outline] of Object.entries(paths)) {
    if (!outline) continue;
    const path = drawing.appendChild(document.createElementNS(SVG, "path"));
    path.setAttribute("class", className);
    path.setAttribute("d", outline);
  }
  return element("td", "plot", drawing);
}

// A box over the periods first..last. It is kept wide enough to see.
function box(first, last, top, height, narrowest = 1.5) {
  if (first > last || !inView(first, last)) return "";
  const left = Math.min(xAt(first - 1), WIDTH - narrowest);
  return `M${left} ${top}H${Math.max(xAt(last), left + narrowest)}v${height}H${left}z`;
}
