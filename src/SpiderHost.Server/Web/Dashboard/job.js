import { chart } from './chart.js';
import { button, card, element, empty, redraw, table } from './dom.js';
import { badge, changes, count, nameOf, pairs, runtime, spiderUrl, time } from './format.js';
import * as items from './items.js';
import { openRunForm } from './job-form.js';
import * as repair from './repair.js';
import { call, post, root, say } from './server.js';

const labels = {
  again: 'Run again', retry: 'Retry failed', resume: 'Resume', pause: 'Pause', stop: 'Stop', delete: 'Delete',
  repair: 'Repair', accept: 'Accept the new rates and run again', render: 'Run again with a browser', edit: 'Change and run…',
};
const tabs = { Items: items.render, Failures: failures, Log: log, Statistics: ({ stats }) => table('plain', ['Statistic', ['Value', 'number']], stats) };
let tab, shownKey;

export function enter(key) {
  tab = 'Items';
  shownKey = key;
  items.enter(key);
  repair.enter(key);
}

export async function load(key) {
  const data = await call(`jobs/${encodeURIComponent(key)}`);

  // The answer may be for the job that was shown before, as after "Run again".
  if (key === shownKey) await items.update(data);
  return data;
}

export function render(data) {
  const { job } = data, { totals } = job;
  return [
    element('div.heading', element('h1', element('a', { href: spiderUrl(job.project, job.spider) }, nameOf(job)), ' ', badge(job)), actions(data)),
    element('p.quiet.facts', element('span', `Job ${job.id}`), element('span', job.started ? `Started ${time(job.started)}` : `Queued ${time(job.queued)}`),
      job.schedule && element('span', `Schedule ${job.schedule}`), job.isFromCommandLine && element('span', 'From the command line'),
      pairs({ ...data.arguments, ...data.settings }).map(pair => element('code', pair))),
    element('div.banners', data.banners.map(each => banner(each, data)), repair.render(data)),
    element('dl.tiles', [
      ['Items', count(totals.items)], ['Pages', count(totals.pages)], ['Queued', count(data.queued)], ['Errors', count(totals.errors)], ['Time', runtime(job) || '–'],
      totals.changes && ['Changes', changes(totals.changes)],
    ].filter(Boolean).map(([name, value]) => element(`div.card.${name.toLowerCase()}-tile`, element('dt', name), element('dd', value)))),
    element('div.pair', !job.isFromCommandLine && card('Progress', chart(data.progress)), card('Fill rates', fillRates(data.fillRates))),
    element('section.card',
      element('div.tabs', Object.keys(tabs).filter(name => name !== 'Log' || !job.isFromCommandLine).map(name =>
        button([name, name === 'Failures' && totals.errors > 0 && element('span.badge.failed', count(totals.errors))], () => { tab = name; redraw(); }, { 'aria-pressed': `${name === tab}` }))),
      element('div', { id: `tab:${tab}` }, tabs[tab](data))),
  ];
}

function actions(data) {
  const { job, isComplete } = data, isOver = job.state === 'finished';
  const inBanners = data.banners.flatMap(each => each.actions);
  const offered = [
    job.state === 'paused' || (isOver && !isComplete) ? 'resume' : !isOver && !job.stopsFor && 'pause',
    !isOver && 'stop', isOver && job.totals.errors > 0 && 'retry', isOver && 'again', isOver && 'delete',
  ];
  return element('div.actions', !job.isFromCommandLine && offered.filter(action => action && !inBanners.includes(action)).map(action =>
    button(action === 'stop' && job.stopsFor === 'finished' ? 'Stop at once' : labels[action], () => act(action, data), { class: action === 'delete' && 'danger' })));
}

const banner = ({ title, details, actions: offered }, data) => element('section.banner', element('h2', title),
  element('ul', details.map(detail => element('li', detail))),
  element('div.actions', offered.filter(action => action === 'repair' || !data.job.isFromCommandLine).map((action, index) =>
    button(labels[action], () => act(action, data), { class: index === 0 && 'primary' }))));

async function act(action, data) {
  const { job } = data;
  if (action === 'repair') return repair.propose();
  if (action === 'edit') return changeAndRun(data).catch(error => say(error.message, true));
  if (action === 'delete' && !confirm('Delete this job, with its items and its log?')) return;
  const reply = await post(`jobs/${job.key}/${action}`);
  if (reply && reply.key !== job.key) location.assign(reply.key ? `#/job/${reply.key}` : '#/');
}

async function changeAndRun(data) {
  const { project, spider: name } = data.job, { spider } = await call('spider', { project, name });
  if (spider && !spider.error) openRunForm(project, spider, data);
  else location.assign(spiderUrl(project, name));
}

const fillRates = rates => rates.length === 0 ? empty('No items yet.') : element('div.rates', { tabindex: 0 }, rates.map(({ field, share, percent, fellFrom }) =>
  element('label', { class: fellFrom ? 'fell' : share < 0.5 && 'sparse' },
    element('span', { title: field }, field, fellFrom && element('small', ` was ${fellFrom}`)), element('progress', { value: share }), element('span.number', percent))));

function failures({ failures: failed, job }) {
  return failed.length === 0 ? empty('No request has failed.') : [
    table('stacked', [['URL', 'wide text'], ['Reason', 'wide text'], ['Linked from', 'wide text']], failed.map(each => [each.url, each.reply ? `${each.message}: “${each.reply}”` : each.message, each.referrer])),
    job.totals.errors > failed.length && empty(`…and ${count(job.totals.errors - failed.length)} more.`),
  ];
}

function log({ log: tail, logUrl }) {
  return !tail ? empty('Nothing yet.') : [
    element('div.log', { tabindex: 0, role: 'region', 'aria-label': 'The end of the log' }, element('pre', tail)),
    element('p.downloads', element('a', { href: root + logUrl.slice(1) }, 'The whole log')),
  ];
}
