// The small map beside the plan's tables.
import { byId } from './dom.js';

/** @typedef {{x: number, y: number}} Point */

const marginPx = 12;
const namePx = 110;

/**
 * @param {Element} parent
 * @param {string} tag
 * @param {Record<string, string | number>} attributes
 */
function addShape(parent, tag, attributes = {}) {
  const shape = document.createElementNS('http://www.w3.org/2000/svg', tag);
  for (const [name, value] of Object.entries(attributes)) {
    shape.setAttribute(name, String(value));
  }
  parent.append(shape);
  return shape;
}

/**
 * Draws one line straight down. A network that is wider than tall is stood on end, so that names have room beside it.
 *
 * @param {GraphData['stations']} stations
 * @param {Axis[]} lines
 * @param {HTMLElement} map
 * @returns {Point[]}
 */
function placesOf(stations, lines, map) {
  const heightPx = map.clientHeight - 2 * marginPx;
  if (lines.length === 1 && lines[0].stations.length === stations.length) {
    const [line] = lines;
    return stations.map((_, id) => ({ x: marginPx, y: marginPx + heightPx * line.along[line.stations.indexOf(id)] }));
  }
  const east = Math.max(...stations.map(station => station.x), 1e-6);
  const south = Math.max(...stations.map(station => station.y), 1e-6);
  const upright = east > south ? stations.map(({ x, y }) => ({ x: south - y, y: x })) : stations;
  const across = (map.clientWidth - namePx) / Math.min(east, south);
  const down = heightPx / Math.max(east, south);
  return upright.map(({ x, y }) => ({
    x: marginPx + Math.min(across, down) * x,
    y: marginPx + Math.min(2 * across, down) * y,
  }));
}

/** @param {GraphData} railway */
export function drawRailway({ stations, axes }) {
  const map = byId('railway');
  const lines = axes.filter(axis => axis.line);
  const places = placesOf(stations, lines, map);
  map.replaceChildren();
  for (const line of lines) {
    line.stations.slice(1).forEach((id, section) => {
      const from = places[line.stations[section]];
      const to = places[id];
      addShape(map, 'line', { x1: from.x, y1: from.y, x2: to.x, y2: to.y, 'stroke-width': line.single[section] ? 1.5 : 5 });
    });
  }
  const radius = Math.min(20 / Math.sqrt(stations.length), 3.5);
  places.forEach(({ x, y }, id) => {
    const dot = addShape(map, 'circle', { cx: x, cy: y, r: radius });
    addShape(dot, 'title').textContent = stations[id].name;
  });
  /** @type {Point[]} */
  const named = [];
  places.forEach(({ x, y }, id) => {
    if (!named.some(other => Math.abs(other.y - y) < 14 && Math.abs(other.x - x) < 90)) {
      named.push({ x, y });
      addShape(map, 'text', { x: x + 9, y: y + 4 }).textContent = stations[id].name;
    }
  });
}
