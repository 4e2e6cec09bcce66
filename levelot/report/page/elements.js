// The data, the state of the page, and help with building it. Users' text only ever becomes text nodes.

const data = JSON.parse(document.getElementById("data").textContent);
const items = [...data.resources, ...data.materials];

// `near` takes in the search's looser matches. `item` is a place in `items`. `linkedTo` is an activity.
const NO_FILTER = { search: "", near: false, kind: "all", item: null, linkedTo: null, crew: null };
// The periods in view.
const ALL_TIME = { first: 1, last: data.horizon };

// `level` is the WBS level, "all" or "none". view.js changes all this.
const state = {
  ...NO_FILTER,
  ...ALL_TIME,
  sort: "start",
  level: "all",
  cursor: null,
  chosen: null,
  printing: false,
};
const isFiltered = (view = state) => Object.entries(NO_FILTER).some(([name, value]) => view[name] !== value);

const find = (selector) => document.querySelector(selector);
const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const largest = (values) => values.reduce((most, value) => Math.max(most, value), 0);

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  if (className) node.className = className;
  node.append(...children);
  return node;
}

// Text in which no date is broken at a hyphen.
const prose = (text) =>
  text.split(/(\d{4}-\d\d-\d\d)/).map((part, place) => (place % 2 ? element("time", "", part) : part));
const line = (text) => element("div", "", ...prose(text));
const remark = (text) => element("div", "remark", ...prose(text));
const spanning = (colSpan, cell) => Object.assign(cell, { colSpan });
const button = (text, onclick) => Object.assign(element("button", "", text), { onclick });

// The same width as in phone.css.
const phoneWidth = matchMedia("(max-width: 760px)");
const isPhone = () => phoneWidth.matches && !state.printing;

const ruler = document.createElement("canvas").getContext("2d");

// The width in ems of the widest of `texts`. Only the longest few are measured.
function emsOf(texts, weight = "normal") {
  ruler.font = `${weight} 100px ${getComputedStyle(document.body).fontFamily}`;
  const longest = texts.sort((a, b) => b.length - a.length).slice(0, 300);
  return largest(longest.map((text) => ruler.measureText(text.replace(/\d/g, "0")).width)) / 100;
}

function fill(parent, children) {
  const fragment = document.createDocumentFragment();
  for (const child of children) fragment.append(child);
  parent.replaceChildren(fragment);
}

function placed(node, side, fraction) {
  node.style[side] = `${100 * fraction}%`;
  return node;
}

const twoDecimals = new Intl.NumberFormat("en", { maximumFractionDigits: 2 });
const threeDigits = new Intl.NumberFormat("en", { maximumSignificantDigits: 3 });
const figure = (value) => (Math.abs(value) < 1 ? threeDigits : twoDecimals).format(value);
const counted = (count, one, many = `${one}s`) => `${figure(count)} ${count === 1 ? one : many}`;

function share(shown, all, one, many) {
  return (shown === all ? "" : `${figure(shown)} of `) + counted(all, one, many);
}

// A table that holds only the rows near its frame, so that its length costs nothing. Paper gets them all,
// up to what a browser can lay out.
class LongList {
  static MOST_PRINTED = 20000;
  static SPARE_ROWS = 20;
  static NO_MATCH = "Nothing matches the filters and the time in view.";

  constructor(section, makeRow, whyEmpty = () => [LongList.NO_MATCH]) {
    this.frame = find(`${section} .frame`);
    this.body = find(`${section} tbody`);
    this.head = find(`${section} thead tr`);
    Object.assign(this, { makeRow, whyEmpty, entries: [], from: 0 });
    // Rows are kept while they will do, since a button in one may have the focus.
    this.frame.addEventListener("scroll", () => {
      const drift = Math.abs(this.firstWanted() - this.from);
      if (!state.printing && drift > LongList.SPARE_ROWS / 2) this.draw();
    });
  }

  get rowHeight() {
    return parseFloat(getComputedStyle(this.frame).getPropertyValue("--row"));
  }

  get length() {
    return Math.ceil(innerHeight / this.rowHeight) + 2 * LongList.SPARE_ROWS;
  }

  firstWanted() {
    const top = Math.floor(this.frame.scrollTop / this.rowHeight) - LongList.SPARE_ROWS;
    return clamp(top, 0, Math.max(this.entries.length - this.length, 0));
  }

  reveal(place) {
    const { frame, rowHeight, head } = this;
    const least = (place + 1) * rowHeight + head.offsetHeight - frame.clientHeight;
    frame.scrollTop = clamp(frame.scrollTop, least, place * rowHeight);
    this.draw();
  }

  show(entries) {
    this.entries = entries;
    this.draw();
  }

  draw() {
    const count = this.entries.length;
    if (!count) return fill(this.body, [this.message(...this.whyEmpty())]);
    if (state.printing) {
      const rows = this.entries.slice(0, LongList.MOST_PRINTED).map(this.makeRow);
      const rest = `${figure(count - rows.length)} more rows are left out. Filter the list to print them.`;
      return fill(this.body, count > rows.length ? [...rows, this.message(rest)] : rows);
    }
    const from = (this.from = this.firstWanted());
    const rows = this.entries.slice(from, from + this.length).map(this.makeRow);
    fill(this.body, [this.spacer(from), ...rows, this.spacer(count - from - rows.length)]);
  }

  spacer(rows) {
    const row = element("tr", "spacer");
    row.style.height = `${rows * this.rowHeight}px`;
    return row;
  }

  message(...content) {
    const columns = [...this.head.children].filter((title) => title.offsetWidth).length;
    return element("tr", "spacer", spanning(columns || 1, element("td", "message", ...content)));
  }
}
