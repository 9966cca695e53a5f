// The proposals for a job whose fill rates fell, and what follows once they are applied.

import { button, card, element, empty, redraw, working } from './dom.js';
import { capitalized } from './format.js';
import { call, loginNeeded, post, send } from './server.js';

const verdicts = { gone: 'no longer on the page', unsure: 'no sure proposal', unchecked: 'not checked', proposed: 'proposed', applied: 'applied' };
let state;

export function enter(key) {
  state = { key };
}

export const propose = () => run('Comparing today’s pages with those of the last good job…');

async function run(activity, apply = '') {
  const mine = state;
  if (mine.activity) return;
  Object.assign(mine, { activity, error: null, result: null });
  redraw();
  try {
    mine.lacksLogin = !(await call('access')).hasLogin;
    if (!mine.lacksLogin) mine.result = { ...await send(`jobs/${encodeURIComponent(mine.key)}/repair`, { apply }), wasToApply: !!apply };
  } catch (error) {
    mine.error = error.message;
  }
  mine.activity = null;
  redraw();
}

export function render({ job }) {
  const { activity, lacksLogin, error, result } = state;
  const content = activity ? working(activity) : lacksLogin ? loginNeeded('A repair') : error ? element('pre.problem', error) : result && findings(result, job);
  return content && element('div.repair', card('Repair', content));
}

function findings({ report, fingerprint, wasToApply }, job) {
  const shown = report.queries.filter(query => query.status !== 'works');
  const canApply = shown.some(query => query.status === 'proposed' && !query.byHand);
  return [
    wasToApply && !report.backup && element('p.note', 'The site or the spider changed since these were proposed, so nothing was applied.'),
    report.unusablePages.map(page => element('p.note', `${page.url} ${page.problem}`)),
    shown.map(finding),
    report.backup ? applied(report, job)
      : canApply ? element('div.actions', button('Apply', () => run('Checking the proposals again, and changing the spider…', fingerprint), { class: 'primary' }),
        element('small', 'This changes the queries in the spider’s file, and keeps a copy of the old one.'))
      : report.ok ? [empty('No query is broken now. The spider may have been repaired already.'), nextSteps(job)]
      : empty('Nothing can be applied, and the spider is not changed.'),
  ];
}

const code = (style, query) => element(`code.${style}`, [query].flat().join(' | '));

const finding = ({ name, status, query, proposal, evidence, sample, byHand }) => element('div.finding',
  element('div', element('b', name), ' ', element(`span.badge.${proposal ? status === 'applied' ? 'succeeded' : 'running' : 'paused'}`, verdicts[status])),
  element('div',
    element('p', code('old', query), proposal && [' → ', code('proposal', proposal)]),
    evidence && element('p.quiet', capitalized(evidence), sample.length > 0 && `, such as ${sample.map(value => `“${value}”`).join(', ')}`),
    byHand && element('p.note', `Change it by hand, because ${byHand}.`)));

const applied = (report, job) => [
  element('p.done', `The spider is changed. The old file is ${report.backup}.`, job.project !== 'default' && ' Make the same change in your source, or the next upload undoes it.'),
  nextSteps(job),
];

function nextSteps(job) {
  const reread = async () => await post(`jobs/${job.key}/reread`) && (enter(job.key), redraw());
  return !job.isFromCommandLine && element('div.actions', button('Fill in this job’s items', reread, { class: 'primary' }),
    element('small', 'This reads again the pages on which a field found nothing.'));
}
