// The side panel: lists that lead to their places in the graph, and the calls of the picked train.

function goTo(mark) {
  const whole = data.trains.find(train => train.name === mark.train), shift = data.wraps && mark.from >= dayS ? dayS : 0;
  if (whole) keepWhole(whole);
  if (mark.until === 0) return; // it is of no time
  setSpan(mark.from - shift - 1500, mark.until - mark.from + 3000);
  view.time = mark.from;
}

function listMarks(name, title, open) {
  const list = byId(name), marks = data[name], summary = list.firstChild;
  summary.textContent = title;
  Object.assign(list, { hidden: marks.length === 0, open });
  const buttons = marks.map(mark => {
    const button = element('button', {}, mark.text);
    on(button, 'click', () => goTo(mark));
    return button;
  });
  list.replaceChildren(summary, element('div', {}, ...buttons));
}

const listConflicts = () => listMarks('conflicts', t('Conflicts') + ': ' + data.conflicts.length, true);

function listAll() {
  listMarks('findings', data.verdict, true);
  byId('findings').hidden = !data.verdict;
  byId('findings').className = data.workable ? 'good' : '';
  listConflicts();
  listMarks('amendments', t('Changes') + ': ' + data.amendments.length, true);
  listMarks('way', t('Late on the way') + ': ' + data.way.length, true);
  listMarks('late', t('Late at the terminus') + ': ' + data.late.length, true);
  listMarks('orders', t('Orders') + ': ' + data.orders.length, true);
  listMarks('disruptions', t('Works and disruptions') + ': ' + data.disruptions.length, false);
  listMarks('cuts', t('Cuts') + ': ' + data.cuts.length, data.late.length === 0);
}

let described;

// describeAgain is for a train whose times have changed.
function describeAgain() {
  described = undefined;
}

function describePicked() {
  const train = picked()?.whole ?? null, panel = byId('panel');
  if (train === described) return;
  described = train;
  if (!train) {
    panel.replaceChildren(element('h2', {}, t('%d trains', data.trains.filter(train => !train.day_offset).length)));
    return;
  }
  const kinds = { s: 'stop', p: 'pass', h: 'hold', c: 'cancelled' }, short = time => clock(time).split(' ').at(-1);
  const rowOf = (tag, className, cells) => element('tr', { className }, ...cells.map(cell => element(tag, {}, cell)));
  const rows = [...train.kinds].map((letter, call) => {
    const [arrival, departure] = train.times.slice(2 * call), late = train.planned ? departure - train.planned[2 * call + 1] : 0;
    const name = data.stations[data.routes[train.route][call]].name;
    return rowOf('td', kinds[letter], [name, letter === 'p' ? t('passes') : short(arrival), short(departure), train.tracks[call], late > 0 ? `+${Math.floor(late / 60)}:${two(late % 60)}` : '']);
  });
  panel.replaceChildren(
    element('h2', {}, `${train.name} · ${data.patterns[train.pattern].name} · ${train.direction === 'out' ? t('outbound') : t('inbound')}`),
    element('table', {}, rowOf('th', '', [t('Station'), t('Arrives'), t('Departs'), t('Track'), train.planned ? t('Late') : '']), ...rows));
}

