import { button, card, element, empty, redraw, table } from './dom.js';
import { badge, changes, count, nameOf, pairs, runtime, span, time } from './format.js';
import { openRunForm } from './job-form.js';
import { openScheduleForm } from './schedule-form.js';
import { scheduleTable } from './schedules.js';
import { call } from './server.js';
import { trends } from './trends.js';

let chosenArguments;

export const interval = 2000;

export const enter = () => { chosenArguments = 'all'; };

export async function load(project, name) {
  const [data, { schedules }] = await Promise.all([call('spider', { project, name }), call('schedules')]);
  return { ...data, schedules: schedules.filter(({ schedule }) => schedule.project === project && schedule.spider === name) };
}

const argumentsOf = run => pairs(run.arguments).sort().join(' ') || 'no arguments';

export function render({ project, name, spider, runs, runCount, schedules }) {
  const shown = runs.filter(run => chosenArguments === 'all' || argumentsOf(run) === chosenArguments);
  const finished = shown.filter(run => run.job.outcome && run.job.outcome !== 'not_started');
  return [
    element('div.heading', element('h1', nameOf({ project, spider: name })), argumentsChoice(runs), spider && !spider.error && element('div.actions',
      button('Schedule…', () => openScheduleForm({ project, spider: name })), button('Run…', () => openRunForm(project, spider), { class: 'primary' }))),
    element('div', !spider ? element('p.note', 'This spider is no longer on the server.') : spider.error && element('pre.problem', `It does not load: ${spider.error}`)),
    finished.length > 0 && trends(finished),
    schedules.length > 0 && card('Schedules', scheduleTable(schedules)),
    card(runCount > runs.length ? `The last ${runs.length} of ${count(runCount)} runs` : 'Runs',
      shown.length === 0 ? empty('It has not run yet.') : table('stacked', columns, shown.toReversed().map(row))),
  ];
}

// Runs with different arguments read different pages, so their figures form no trend together.
function argumentsChoice(runs) {
  const sets = [...new Set(runs.map(argumentsOf))];
  const onchange = event => { chosenArguments = event.target.value; redraw(); };
  return (sets.length > 1 || chosenArguments !== 'all') && element('select', { 'aria-label': 'Show the runs with these arguments', onchange },
    element('option', { value: 'all' }, 'All arguments'), sets.map(set => element('option', { value: set, selected: set === chosenArguments }, set)));
}

const columns = ['Started', 'State', ['Items', 'number'], ['Pages', 'number'], ['Errors', 'number'], ['Time', 'number'], ['Changes', 'number wide']];

const origin = job => job.isFromCommandLine ? 'command line' : job.schedule ? `schedule ${job.schedule}` : 'dashboard or API';

const row = ({ job, seconds }) => [
  element('a.job', { href: `#/job/${job.key}` }, element('b', time(job.started ?? job.queued)), element('small', origin(job))),
  badge(job), count(job.totals.items), count(job.totals.pages), count(job.totals.errors),
  seconds === null ? runtime(job) : span(1000 * seconds), job.totals.changes && changes(job.totals.changes),
];
