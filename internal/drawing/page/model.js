// The data, and what the reader has chosen to see of it. Names reach the page only as text nodes.

const byId = id => document.getElementById(id);
const dayS = 86400;
const words = JSON.parse(byId('words').textContent);
let data = null;

// t translates a message, and fills in each %s and %d.
const t = (text, ...values) => (words[text] ?? text).replace(/%[sd]/g, () => values.shift());

// shown is what lies along the chosen line. Its trains are the pieces of whole ones.
const shown = { axis: null, stations: [], trains: [], conflicts: [], cuts: [], disruptions: [] };

const view = { from: 0, until: dayS, direction: 'both', hiddenPatterns: new Set(), planned: true, hovered: null, kept: null, station: 0, time: 0 };

view.stretch = wholeLine();

// A page that edits sets these. grab may return a drag of its own, with move and drop.
const editor = { grab: () => null, draw: () => {} };

const picked = () => view.hovered ?? view.kept;
const stationOf = (train, call) => train.first + (train.direction === 'out' ? call : -call);
const shiftsOf = until => Array.from({ length: data.wraps ? Math.floor(until / dayS) + 1 : 1 }, (_, days) => -days * dayS);
const two = n => String(Math.floor(n)).padStart(2, '0');

// runningCalls returns the first call that is not cancelled, and the one after the last.
function runningCalls(train) {
  const first = Math.max(train.kinds.search(/[^c]/), 0);
  return [first, (train.kinds + 'c').indexOf('c', first)];
}

function lateness(whole) {
  const last = 2 * runningCalls(whole)[1] - 2;
  return whole.planned && last >= 0 ? Math.max(whole.times[last] - whole.planned[last], 0) : 0;
}

const goesShownWay = item => view.direction === 'both' || item.direction === view.direction;
const isShown = train => goesShownWay(train) && !view.hiddenPatterns.has(data.patterns[train.pattern].name);

const isPicked = train => train.whole === picked()?.whole;
const trainsInView = () => shown.trains.filter(train => train.until >= view.from && train.from <= view.until && isShown(train));

function clock(time, withSeconds = true) {
  while (time < 0) time += 7 * dayS; // last night's train starts before the clock does
  const day = data.days ? data.days[Math.floor(time / dayS) % 7] + ' ' : '';
  return day + two(time / 3600 % 24) + ':' + two(time / 60 % 60) + (withSeconds ? ':' + two(time % 60) : '');
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

// setSpan keeps the view within the day, and no closer than five minutes.
function setSpan(from, length) {
  length = Math.min(Math.max(length, 300), data.end - data.start);
  view.from = Math.min(Math.max(from, data.start), data.end - length);
  view.until = view.from + length;
}

function zoom(factor, about = (view.from + view.until) / 2) {
  const old = view.until - view.from;
  const length = Math.min(Math.max(old * factor, 300), data.end - data.start);
  setSpan(about - (about - view.from) * length / old, length);
}

