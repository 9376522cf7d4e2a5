// The checks, whose findings are listed as a replay's are, and the downloads.

function showCheck() {
  byId('downloads').replaceChildren(...desk.downloads.map(({ file, title }) =>
    button([title, element('small', {}, file)], () => download(file, byId('check-day').value, data.axes[shown.axis].id), { value: file })));
}

async function check(name) {
  const day = byId('check-day').value, verdict = await act('check', { check: name, day });
  if (!verdict) return;
  const shift = dayStart(day);
  const findings = (verdict.findings ?? []).map(mark => mark.until === 0 ? mark : ({ ...mark, from: mark.from + shift, until: mark.until + shift }));
  Object.assign(data, { verdict: verdict.text, workable: verdict.good, findings });
  byId('exports').open = findings.length === 0;
  listAll();
}

function wireCheck() {
  for (const own of byId('checks').children) own.onclick = () => check(own.value);
}

