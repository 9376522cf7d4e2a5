// What the reader can do. Every control changes the view, and asks for one redraw.

let redrawAsked = false;

function draw() {
  redrawAsked = false;
  sizeTracks();
  drawGraph();
  drawTracks();
  describePicked();
  if (!data.strip.missing) drawStrip();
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

function stepTrain(by) {
  const list = shown.trains.filter(isShown), at = list.indexOf(picked());
  keep(at < 0 ? list.find(train => train.from >= view.from) ?? list.at(-1) : list[Math.min(Math.max(at + by, 0), list.length - 1)]);
}

const pan = share => setSpan(view.from + share * (view.until - view.from), view.until - view.from);
const showWhole = () => setSpan(data.start, Infinity);

function wireGraph() {
  let drag = null;
  on(graph, 'pointerdown', event => {
    drag = { x: event.offsetX, time: timeAt(event.offsetX), moved: false };
    graph.setPointerCapture(event.pointerId);
  });
  on(graph, 'pointermove', event => {
    if (drag && (drag.moved ||= Math.abs(event.offsetX - drag.x) > 3)) setSpan(view.from + drag.time - timeAt(event.offsetX), view.until - view.from);
    else view.hovered = trainNear(event.offsetX, event.offsetY);
  });
  on(graph, 'pointerup', event => {
    if (drag && !drag.moved) [view.kept, view.time] = [trainNear(event.offsetX, event.offsetY), Math.round(Math.max(timeAt(event.offsetX), data.start))];
    drag = null;
  });
  on(graph, 'pointerleave', () => { view.hovered = null; });
  on(graph, 'wheel', event => {
    event.preventDefault();
    pan(event.deltaX / 1000);
    zoom(Math.exp(Math.sign(event.deltaY) * Math.min(Math.abs(event.deltaY), 120) / 500), timeAt(event.offsetX));
  }, { passive: false });
  const keys = {
    ArrowLeft: () => pan(-0.15), ArrowRight: () => pan(0.15), ArrowUp: () => stepTrain(-1), ArrowDown: () => stepTrain(1),
    '+': () => zoom(0.6), '=': () => zoom(0.6), '-': () => zoom(1 / 0.6), Home: showWhole, Escape: () => keep(null),
  };
  on(graph, 'keydown', event => {
    if (!keys[event.key] || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    keys[event.key]();
  });
  on(byId('zoom-in'), 'click', keys['+']);
  on(byId('zoom-out'), 'click', keys['-']);
  on(byId('whole'), 'click', showWhole);
  new ResizeObserver(redraw).observe(graph);
}

function wireFilters() {
  const letGoIfHidden = () => view.kept && !isShown(view.kept) && keep(null);
  for (const radio of byId('directions').querySelectorAll('input')) {
    radio.checked = radio.value === view.direction;
    on(radio, 'change', () => { view.direction = radio.value; letGoIfHidden(); });
  }
  data.patterns.forEach((pattern, i) => {
    const box = element('input', { type: 'checkbox', checked: true });
    box.style.accentColor = pattern.colour;
    on(box, 'change', () => { view.hiddenPatterns[box.checked ? 'delete' : 'add'](i); letGoIfHidden(); });
    byId('patterns').append(element('label', {}, box, ' ' + pattern.name));
  });
  byId('planned-choice').hidden = !data.trains.some(train => train.planned);
  on(byId('planned'), 'change', event => { view.planned = event.target.checked; });
  on(byId('find'), 'input', event => {
    const wanted = event.target.value.trim().toLowerCase();
    const whole = data.trains.find(train => wanted && (' ' + train.name.toLowerCase()).endsWith(' ' + wanted));
    if (whole && !data.axes[shown.axis].pieces[whole.route]) chooseAxis(data.axes.findIndex(axis => axis.pieces[whole.route]));
    keep(shown.trains.find(train => train.whole === whole));
  });
  on(byId('station'), 'change', event => {
    view.station = event.target.selectedIndex;
    byId('strip')?.scrollTo(stripX(view.station) - byId('strip').clientWidth / 2, 0);
  });
}

function listMarks(name) {
  const list = byId(name);
  list.hidden = data[name].length === 0;
  list.firstChild.textContent = `${name[0].toUpperCase()}${name.slice(1)}: ${data[name].length}`;
  for (const mark of data[name]) {
    on(list.appendChild(element('button', {}, mark.text)), 'click', () => setSpan(mark.from - 1200, mark.until - mark.from + 2400));
  }
}

function wireReplay() {
  if (data.strip.missing) {
    byId('replay').replaceChildren(element('p', {}, data.strip.missing));
    return;
  }
  buildStrip();
  Object.assign(byId('time'), { min: data.start, max: data.end });
  on(byId('time'), 'input', event => { view.time = Number(event.target.value); });
  let playing = null;
  on(byId('play'), 'click', event => {
    playing = playing ? clearInterval(playing) : setInterval(() => { view.time = Math.min(view.time + 3, data.end); redraw(); }, 50);
    event.target.setAttribute('aria-pressed', Boolean(playing));
    event.target.textContent = playing ? 'Pause' : 'Play';
  });
}

wireGraph();
wireFilters();
wireNetwork();
wireReplay();
listMarks('conflicts');
listMarks('cuts');
listMarks('disruptions');
draw();
