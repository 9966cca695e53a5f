// A view has load(...keys), which fetches its data, and render(data). It may have enter(...keys), which resets its
// state, and an interval between refreshes.

import { element, patch } from './dom.js';
import { say } from './server.js';
import * as job from './job.js';
import * as jobs from './jobs.js';
import * as newSpider from './new-spider.js';
import * as schedules from './schedules.js';
import * as spider from './spider.js';
import * as spiders from './spiders.js';

const main = document.querySelector('main');
const views = { '': jobs, job, spiders, spider, new: newSpider, schedules };
const sections = { job: '', spider: 'spiders', new: 'spiders' };

// The address changes a moment before its event comes, so the view that is shown is kept here.
let shown, data, timer, latest = 0;

function route() {
  const [, name = '', ...keys] = location.hash.split('/');
  return Object.hasOwn(views, name) ? { name, view: views[name], keys: keys.map(decodeURIComponent) } : { name: '', view: jobs, keys: [] };
}

function draw() {
  if (data) patch(main, element('div', element('div.view', shown.view.render(data))));
}

async function refresh() {
  const turn = ++latest, { view, keys } = shown;
  clearTimeout(timer);
  try {
    const loaded = await view.load(...keys);
    if (turn !== latest) return;
    data = loaded;
    draw();
    if (document.getElementById('notice').dataset.lasts !== 'true') say('');
  } catch (error) {
    if (turn === latest) say(error instanceof TypeError ? 'The server does not answer. Trying again…' : error.message);
  }
  if (turn === latest) timer = setTimeout(refresh, document.hidden ? 15_000 : view.interval ?? 1000);
}

function show() {
  shown = route();
  const { name, view, keys } = shown;
  for (const link of document.querySelectorAll('nav a')) link.ariaCurrent = link.hash === `#/${sections[name] ?? name}` ? 'page' : null;
  document.querySelector('dialog')?.close();
  say('');
  data = null;
  view.enter?.(...keys);
  main.replaceChildren(element('p.quiet', 'Loading…'));
  refresh();
}

addEventListener('hashchange', () => { show(); main.focus({ preventScroll: true }); scrollTo(0, 0); });
addEventListener('changed', refresh);
addEventListener('redraw', draw);
document.addEventListener('visibilitychange', refresh);
show();
