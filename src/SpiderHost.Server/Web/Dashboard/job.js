import { chart } from './chart.js';
import { card, element, empty, table } from './dom.js';
import { badge, count, nameOf, runtime, time } from './format.js';
import { post } from './server.js';

export const source = number => `jobs/${encodeURIComponent(number)}`;

export function render(data) {
  const { job } = data, given = Object.entries({ ...data.arguments, ...data.settings });
  return [
    element('div.heading', element('h1', nameOf(job), ' ', badge(job)), actions(data)),
    element('p.quiet.facts', element('span', `Job ${job.id}`), element('span', job.started ? `Started ${time(job.started)}` : `Queued ${time(job.queued)}`),
      job.schedule && element('span', `Schedule ${job.schedule}`), given.map(([name, value]) => element('code', `${name}=${value}`))),
    element('div', data.doubts.map(doubt => element('p.problem', `Not to be trusted: ${doubt}`))),
    element('dl.tiles', [['items', count(job.totals.items)], ['pages', count(job.totals.pages)], ['errors', count(job.totals.errors)], ['time', runtime(job) || '–']]
      .map(([name, value]) => element(`div.card.${name}`, element('dt', name), element('dd', value)))),
    element('div.pair', card('Progress', chart(data.progress)), card('Fill rates', fillRates(data.fillRates))),
    card('Latest items', data.items.length === 0 ? empty('No items yet.') : [
      table('items', data.fields, data.items),
      element('p.downloads', 'Download all as', data.formats.map(format => element('a.button', { href: `.${data.itemsUrl}${format}`, download: true }, format))),
    ]),
    card('Failures', data.failures.length === 0 ? empty('None.') : [
      table('stacked', [['URL', 'wide text'], ['Reason', 'wide text'], ['Linked from', 'wide text']], data.failures.map(each => [each.url, each.reply ? `${each.message}: “${each.reply}”` : each.message, each.referrer])),
      job.totals.errors > data.failures.length && empty(`…and ${count(job.totals.errors - data.failures.length)} more.`),
    ]),
    card('Log', !data.log ? empty('Nothing yet.') : [
      element('div.log', { tabindex: 0, role: 'region', 'aria-label': 'The end of the log' }, element('pre', data.log)),
      element('p.downloads', element('a', { href: `.${data.logUrl}` }, 'The whole log')),
    ]),
    element('details.card', element('summary', 'All statistics'), table('plain', ['Statistic', ['Value', 'number']], data.stats)),
  ];
}

const fillRates = rates => rates.length === 0 ? empty('No items yet.') : element('div.rates', rates.map(rate =>
  element('label', element('span', rate.field), element('progress', { value: rate.share }), element('span.number', rate.percent))));

function actions({ job, isComplete }) {
  const button = (label, action, question) => element('button', {
    class: action === 'delete' ? 'danger' : null,
    onclick: async () => (!question || confirm(question)) && (await post(`jobs/${job.number}/${action}`))?.isGone && location.assign('#/'),
  }, label);
  const isOver = job.state === 'finished';
  return element('div.actions',
    job.state === 'paused' || (isOver && !isComplete) ? button('Resume', 'resume') : !isOver && !job.stopsFor && button('Pause', 'pause'),
    !isOver && button(job.stopsFor === 'finished' ? 'Stop at once' : 'Stop', 'stop'),
    isOver && job.totals.errors > 0 && button('Retry failures', 'retry'),
    isOver && button('Delete', 'delete', 'Delete this job, with its items and its log?'));
}
