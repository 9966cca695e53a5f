import { element, patch } from './dom.js';
import { call, say } from './server.js';
import * as job from './job.js';
import * as jobs from './jobs.js';
import * as schedules from './schedules.js';
import * as spiders from './spiders.js';

const main = document.querySelector('main');
const views = { '': jobs, job, spiders, schedules };
let timer, latest = 0;

function route() {
  const [, name = '', key] = location.hash.split('/');
  return Object.hasOwn(views, name) ? { name, view: views[name], key } : { name: '', view: jobs };
}

async function refresh() {
  const turn = ++latest, { view, key } = route();
  clearTimeout(timer);
  try {
    const data = await call(view.source(key));
    if (turn !== latest) return;
    patch(main, element('div', element('div.view', view.render(data))));
    if (document.getElementById('notice').dataset.lasts !== 'true') say('');
  } catch (error) {
    if (turn === latest) say(error instanceof TypeError ? 'The server does not answer. Trying again…' : error.message);
  }
  if (turn === latest) timer = setTimeout(refresh, document.hidden ? 15_000 : 1000);
}

function show() {
  const { name } = route();
  for (const link of document.querySelectorAll('nav a')) link.ariaCurrent = link.hash === `#/${name === 'job' ? '' : name}` ? 'page' : null;
  say('');
  main.replaceChildren(element('p.quiet', 'Loading…'));
  refresh();
}

addEventListener('hashchange', () => { show(); main.focus({ preventScroll: true }); scrollTo(0, 0); });
addEventListener('changed', refresh);
document.addEventListener('visibilitychange', refresh);
show();
