import { element, empty, table } from './dom.js';
import { badge, span, time } from './format.js';
import { post } from './server.js';

const example = '"schedules": {\n  "nightly": { "cron": "0 3 * * *", "spider": "shop" }\n}';

export const source = () => 'schedules';

export const render = ({ schedules, problem }) => [
  element('div.heading', element('h1', 'Schedules')),
  element('div', problem && element('pre.problem', `${problem}\nThe last good schedules stay in force.`)),
  element('section.card', schedules.length === 0
    ? [empty('There are none yet. Add one to spiderhost.json, and it counts as soon as you save:'), element('pre', example)]
    : table('stacked', [['Schedule', 'wide'], ['When', 'wide'], ['Next run', 'wide'], 'Last run', ['', 'number']], schedules.map(row))),
];

const two = (first, second) => element('span.job', first, element('small', second));

const row = ({ name, spider, cron, zone, jitter, next, last }) => [
  two(element('b', name), spider),
  two(element('code', cron), jitter ? `${zone}, up to ${span(jitter * 1000)} later` : zone),
  next ? two(time(next), `in ${span(new Date(next) - Date.now())}`) : 'never',
  last ? element('a', { href: `#/job/${last.number}` }, badge(last)) : '–',
  element('button', { 'aria-label': `Run ${name} now`, onclick: () => post(`schedules?name=${encodeURIComponent(name)}`) }, 'Run now'),
];
