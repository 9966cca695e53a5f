import { card, element, empty, table } from './dom.js';
import { badge, count, nameOf, runtime, time } from './format.js';
import { call } from './server.js';

let find = '';

export const load = () => call('jobs', { find });

export const render = ({ running, waiting, finished, maxJobs }) => [
  element('div.heading', element('h1', 'Jobs'),
    element('input', { type: 'search', placeholder: 'Find by spider, id or outcome', 'aria-label': 'Find jobs', value: find, oninput: search }),
    element('a.button.primary', { href: '#/spiders' }, 'Run a spider')),
  list(`Running · ${running.count} of ${maxJobs}`, running, 'No job is running.'),
  waiting.count > 0 && list(`Waiting · ${count(waiting.count)}`, waiting),
  list(`Finished · ${count(finished.count)}`, finished, 'No job has finished.'),
];

function search(event) {
  find = event.target.value;
  dispatchEvent(new Event('changed'));
}

const columns = ['Spider', 'State', ['Items', 'number'], ['Pages', 'number'], ['Errors', 'number'], ['Time', 'number'], ['Since', 'wide']];

const list = (title, { count: total, jobs }, none) => card(title,
  total === 0 ? empty(none) : table('stacked', columns, jobs.map(job => [
    element('a.job', { href: `#/job/${job.key}` }, element('b', nameOf(job)), element('small', job.id)),
    badge(job), count(job.totals.items), count(job.totals.pages), count(job.totals.errors), runtime(job), time(job.started ?? job.queued),
  ])),
  total > jobs.length && empty(`…and ${count(total - jobs.length)} more.`));
