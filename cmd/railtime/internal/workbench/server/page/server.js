// The talk with the server, which holds the work. The page holds only what it was last told.

let desk = { version: 0 };

async function request(path, body, parameters = {}) {
  const query = new URLSearchParams({ lang: document.documentElement.lang, seen: desk.version, ...parameters });
  const options = body === undefined ? {} : { method: 'POST', body: body instanceof FormData ? body : JSON.stringify(body) };
  const response = await fetch(`${path}?${query}`, options).catch(() => {
    throw new Error(t('railtime has stopped. Start it again, and your work will be there.'));
  });
  if (!response.ok) throw new Error(await response.text());
  return response;
}

const ask = async (...given) => (await request(...given)).json();
const showError = error => { byId('error').textContent = error?.message ?? ''; };

let queue = Promise.resolve(), waiting = 0;

// inTurn runs tasks one by one, so that each sees what the last has changed. It gives undefined after an error.
function inTurn(task) {
  document.body.ariaBusy = ++waiting > 0;
  queue = queue.then(task).catch(showError).finally(() => { document.body.ariaBusy = --waiting > 0; });
  return queue;
}

// act changes the work. A body that is a function is worked out when its turn comes.
function act(path, body = null, parameters = {}) {
  return inTurn(async () => {
    showError(null);
    try {
      return await ask(path, typeof body === 'function' ? body() : body, parameters);
    } finally {
      await refresh();
    }
  });
}

function download(file, day = '', line = '') {
  return inTurn(async () => {
    showError(null);
    const href = URL.createObjectURL(await (await request('download', { file, day, line })).blob());
    element('a', { href, download: file }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  });
}

function upload(files, date = '') {
  const form = new FormData();
  for (const file of files) form.append('file', file);
  return act('upload', form, { date });
}

// watch shows how a search stands, and follows changes from another window or program.
async function watch() {
  const status = await ask('status').catch(showError);
  byId('busy').hidden = !status?.busy;
  if (status?.busy) {
    const counted = status.total ? ' · ' + t('%d of %d searches done', status.done, status.total) : '';
    const weighed = status.bound ? ' · ' + t('weight %d, of at most %d', status.best, status.bound) : '';
    byId('progress').value = t('%d s', status.seconds) + counted + weighed;
    // A dispatcher sees each answer as it is found, while the request that asked for them is still open.
    if (status.version !== desk.version && tab === 'dispatch') await refresh().catch(showError);
  } else if (status && status.version !== desk.version && waiting === 0) {
    inTurn(refresh);
  }
  setTimeout(watch, !status ? 3000 : waiting > 0 ? 100 : 400);
}

// offer fills a select with [value, text] pairs, and keeps its choice if that is still there.
function offer(id, pairs, chosen = byId(id).value) {
  byId(id).replaceChildren(...pairs.map(([value, text]) => new Option(text, value, false, String(value) === String(chosen))));
}

function button(content, press, properties = {}) {
  return element('button', { type: 'button', onclick: press, ...properties }, ...[content].flat());
}

function onSubmit(id, submit) {
  byId(id).addEventListener('submit', event => {
    event.preventDefault();
    submit();
  });
}

