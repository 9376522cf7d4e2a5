'use strict';
// The data, and what the reader has chosen to see of it. Names reach the page only as text nodes.

const byId = id => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
for (const list of ['trains', 'patterns', 'conflicts', 'cuts', 'disruptions']) data[list] ??= [];
data.trains.sort((a, b) => a.times[1] - b.times[1]);

// shown is what lies along the chosen line. Its trains are the pieces of whole ones.
const shown = { axis: null, stations: [], trains: [], conflicts: [], cuts: [], disruptions: [] };

const view = {
  from: data.start, until: data.end, direction: data.direction, hiddenPatterns: new Set(), planned: true,
  hovered: null, kept: null, station: 0, time: data.trains.length ? data.trains[0].times[1] : data.start,
};

const picked = () => view.hovered ?? view.kept;
const stationOf = (train, call) => train.first + (train.direction === 'out' ? call : -call);
const runningCalls = train => (train.kinds + 'c').indexOf('c');
const goesShownWay = item => view.direction === 'both' || item.direction === view.direction;
const isShown = train => goesShownWay(train) && !view.hiddenPatterns.has(train.pattern);

const isPicked = train => train.whole === picked()?.whole;
const trainsInView = () => shown.trains.filter(train => train.until >= view.from && train.from <= view.until && isShown(train));

function clock(time, withSeconds = true) {
  const two = n => String(Math.floor(n)).padStart(2, '0');
  const day = data.days ? data.days[Math.floor(time / 86400) % 7] + ' ' : '';
  const hours = data.days ? time / 3600 % 24 : time / 3600;
  return day + two(hours) + ':' + two(time / 60 % 60) + (withSeconds ? ':' + two(time % 60) : '');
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

