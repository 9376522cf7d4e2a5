// What the reader can do. Every control changes the view, and asks for one redraw.

let redrawAsked = false;

function draw() {
  redrawAsked = false;
  if (!data || graph.clientWidth === 0) return;
  sizeTracks();
  drawGraph();
  drawTracks();
  describePicked();
  if (hasStrip()) drawStrip();
}

function redraw() {
  if (!redrawAsked) requestAnimationFrame(draw);
  redrawAsked = true;
}

function on(target, type, handle, options) {
  target.addEventListener(type, event => {
    handle(event);
    redraw();
  }, options);
}

function keep(train) {
  [view.kept, view.hovered] = [train ?? null, null];
  if (train && (train.from < view.from || train.until > view.until)) {
    const length = Math.max(view.until - view.from, 1.2 * (train.until - train.from));
    setSpan((train.from + train.until - length) / 2, length);
  }
}

function keepWhole(whole) {
  if (whole && !data.axes[shown.axis].pieces[whole.route]) chooseAxis(data.axes.findIndex(axis => axis.pieces[whole.route]));
  keep(shown.trains.find(train => train.whole === whole));
}

function stepTrain(by) {
  const list = shown.trains.filter(isShown), at = list.indexOf(picked());
  keep(at < 0 ? list.find(train => train.from >= view.from) ?? list.at(-1) : list[Math.min(Math.max(at + by, 0), list.length - 1)]);
}

const pan = share => setSpan(view.from + share * (view.until - view.from), view.until - view.from);
const panAlong = share => moveAlong(view.stretch, share * (view.stretch.bottom - view.stretch.top));

function showWhole() {
  setSpan(data.start, Infinity);
  view.stretch = wholeLine();
}

// zoomByDistance keeps the chosen station in sight, if it is.
function zoomByDistance(factor) {
  const { top, bottom } = view.stretch;
  const chosen = shown.stations[view.station].along;
  zoomAlong(view.stretch, factor, top < chosen && chosen < bottom ? chosen : (top + bottom) / 2);
}

function wireGraph() {
  let drag = null;
  on(graph, 'pointerdown', event => {
    drag = { x: event.offsetX, y: event.offsetY, time: timeAt(event.offsetX), moved: false, own: editor.grab(event) };
    drag.along = alongAt(event.offsetY);
    graph.setPointerCapture(event.pointerId);
  });
  on(graph, 'pointermove', event => {
    if (!drag || !(drag.moved ||= Math.hypot(event.offsetX - drag.x, event.offsetY - drag.y) > 3)) view.hovered = trainNear(event.offsetX, event.offsetY);
    else if (drag.own) drag.own.move(event);
    else {
      setSpan(view.from + drag.time - timeAt(event.offsetX), view.until - view.from);
      moveAlong(view.stretch, drag.along - alongAt(event.offsetY));
    }
  });
  on(graph, 'pointerup', event => {
    if (drag && !drag.moved) [view.kept, view.time] = [trainNear(event.offsetX, event.offsetY), Math.round(Math.max(timeAt(event.offsetX), data.start))];
    if (drag?.moved) drag.own?.drop(event);
    drag = null;
  });
  on(graph, 'pointerleave', () => { view.hovered = null; });
  on(graph, 'wheel', event => {
    event.preventDefault();
    if (event.shiftKey) { // some systems turn the wheel sideways while Shift is down
      zoomAlong(view.stretch, Math.exp(Math.sign(event.deltaY || event.deltaX) / 4), alongAt(event.offsetY));
      return;
    }
    pan(event.deltaX / 1000);
    zoom(Math.exp(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 120) / 500), timeAt(event.offsetX));
  }, { passive: false });
  const keys = {
    ArrowLeft: () => pan(-0.15), ArrowRight: () => pan(0.15), ArrowUp: () => stepTrain(-1), ArrowDown: () => stepTrain(1),
    '+': () => zoom(0.6), '=': () => zoom(0.6), '-': () => zoom(1 / 0.6), Home: showWhole, Escape: () => keep(null),
    PageUp: () => panAlong(-0.4), PageDown: () => panAlong(0.4),
  };
  on(graph, 'keydown', event => {
    // Some layouts need Shift for a sign, and a Thai one has letters where the signs are marked.
    const signAtPlace = /[\u0E00-\u0E7F]/.test(event.key) && { Equal: '=', Minus: '-' }[event.code];
    const key = signAtPlace || event.key;
    const isShiftedArrow = event.shiftKey && key.length > 1;
    if (!keys[key] || isShiftedArrow || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[key]();
  });
  on(byId('zoom-in'), 'click', keys['+']);
  on(byId('zoom-out'), 'click', keys['-']);
  on(byId('whole'), 'click', showWhole);
  on(byId('nearer'), 'click', () => zoomByDistance(0.6));
  on(byId('further'), 'click', () => zoomByDistance(1 / 0.6));
  new ResizeObserver(redraw).observe(graph);
}

const letGoIfHidden = () => view.kept && !isShown(view.kept) && keep(null);

function wireFilters() {
  for (const radio of byId('directions').querySelectorAll('input')) on(radio, 'change', () => { view.direction = radio.value; letGoIfHidden(); });
  on(byId('planned'), 'change', event => { view.planned = event.target.checked; });
  on(byId('find'), 'input', event => {
    const wanted = event.target.value.trim().toLowerCase();
    keepWhole(data.trains.find(train => wanted && (' ' + train.name.toLowerCase()).endsWith(' ' + wanted)));
  });
  on(byId('axis'), 'change', event => chooseAxis(event.target.selectedIndex));
  on(byId('station'), 'change', event => {
    [view.station, byId('show-tracks').checked] = [event.target.selectedIndex, true];
    byId('strip').scrollTo(stripX(view.station) - byId('strip').clientWidth / 2, 0);
  });
  for (const id of ['show-tracks', 'show-vehicles']) byId(id).addEventListener('change', redraw);
}

function listPatterns() {
  byId('patterns').replaceChildren(byId('patterns').firstChild, ...data.patterns.map(({ name, colour, width, dash }) => {
    const box = element('input', { type: 'checkbox', checked: !view.hiddenPatterns.has(name) }), sample = document.createElementNS(byId('map').namespaceURI, 'svg');
    shape(sample, 'line', { x1: 0, x2: 26, y1: 5, y2: 5, stroke: colour, 'stroke-width': width, 'stroke-dasharray': dash.join(' ') || 'none' });
    box.style.accentColor = colour;
    on(box, 'change', () => { view.hiddenPatterns[box.checked ? 'delete' : 'add'](name); letGoIfHidden(); });
    return element('label', {}, box, sample, name);
  }));
}

function wireReplay() {
  on(byId('time'), 'input', event => { view.time = Number(event.target.value); });
  let playing = null;
  on(byId('play'), 'click', event => {
    playing = playing ? clearInterval(playing) : setInterval(() => { view.time = Math.min(view.time + 3, byId('time').max); redraw(); }, 50);
    event.target.setAttribute('aria-pressed', Boolean(playing));
    event.target.textContent = playing ? t('Pause') : t('Play');
  });
}

// showData shows a timetable. With keepView it stays on the hours, the line and the train that were chosen.
function showData(given, keepView = false) {
  const axis = keepView && shown.axis < given.axes.length ? shown.axis : given.axis;
  data = given;
  for (const list of ['trains', 'patterns', 'vehicles', 'conflicts', 'cuts', 'disruptions', 'late', 'orders', 'findings', 'amendments']) data[list] ??= [];
  data.way ??= [];
  data.trains.sort((a, b) => a.times[1] - b.times[1]);
  const [from, until] = keepView ? [view.from, view.until] : data.opens;
  setSpan(data.wraps && from >= dayS ? from - dayS : from, until - from);
  if (!keepView) Object.assign(view, { kept: null, direction: data.direction, time: Math.max(data.findings[0]?.from ?? view.from, data.trains[0]?.times[1] ?? 0) });
  for (const radio of byId('directions').querySelectorAll('input')) radio.checked = radio.value === view.direction;
  byId('title').textContent = data.title;
  byId('planned-choice').hidden = !data.trains.some(train => train.planned);
  described = undefined;
  listPatterns();
  drawNetwork();
  chooseAxis(axis);
  listAll();
  byId('replay').hidden = !hasStrip();
  Object.assign(byId('no-strip'), { hidden: !data.strip?.missing, textContent: data.strip?.missing ?? '' });
  Object.assign(byId('time'), { min: data.start, max: data.trains.reduce((last, train) => Math.max(last, train.times.at(-1)), data.end) });
  if (hasStrip()) buildStrip();
  draw();
}

wireGraph();
wireFilters();
wireReplay();
