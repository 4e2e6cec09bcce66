// Finding activities by their names, and showing names that are too long for their column.

const escaped = (text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&");

// From the strictest to the loosest: the phrase, its words in any order, and numbers within longer ones.
function searchTests(search) {
  const words = search.toLowerCase().split(/\s+/).filter(Boolean);
  const whole = (word) => (/^\d+$/.test(word) ? `(?<!\\d)${word}(?!\\d)` : escaped(word));
  const [phrase, ...each] = [words.map(whole).join(" *"), ...words.map(whole)].map((x) => new RegExp(x));
  return [
    (text) => phrase.test(text),
    (text) => each.every((word) => word.test(text)),
    (text) => words.every((word) => text.includes(word)),
  ];
}

// Those that pass the strictest test that any passes, and those that pass the loosest.
function searched(candidates, search) {
  const textOf = (one) =>
    (one.text ??= [one.id, one.name, ...groupsAbove(one).map(({ name }) => name)].join("\n").toLowerCase());
  const found = searchTests(search).map((test) => candidates.filter((one) => test(textOf(one))));
  return { best: found.find((matches) => matches.length) ?? [], near: found.at(-1) };
}

// In pixels. It errs on the wide side.
const LETTER_WIDTH = 8;

// For the letters that a column has room for, and each beginning of that length: how many letters all names
// with that beginning share. It is 0 where there is one such name.
const sharedLetters = {};

function lettersShared(name, room) {
  if (!sharedLetters[room]) {
    const families = new Map();
    for (const each of [...activities, ...groups].map(({ name }) => name).sort()) {
      const beginning = each.slice(0, room);
      families.set(beginning, [families.get(beginning)?.[0] ?? each, each]);
    }
    const shared = ([first, last]) =>
      first === last ? 0 : last.split("").findIndex((x, n) => x !== first[n]);
    sharedLetters[room] = new Map([...families].map(([beginning, ends]) => [beginning, shared(ends)]));
  }
  return sharedLetters[room].get(name.slice(0, room)) ?? 0;
}

// Where names differ only past the column's edge, what they share is cut instead of their ends. The last
// word that they share stays, as the "Floor" of "Floor 2".
function fittedName(name, pixels) {
  const shared = state.printing ? 0 : lettersShared(name, Math.floor(pixels / LETTER_WIDTH));
  const cut = shared && (name.slice(0, shared).match(/^.+(?= \S+ \S*$)/)?.[0].length ?? shared);
  const beginning = cut ? [element("span", "shared", name.slice(0, cut))] : [];
  return element("div", "title", ...beginning, element("span", "", name.slice(cut)));
}
