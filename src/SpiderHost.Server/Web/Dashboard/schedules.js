import { button, element, empty, table, twoLines } from './dom.js';
import { capitalized, jobLink, nameOf, shortTime, span, spiderUrl } from './format.js';
import { openScheduleForm } from './schedule-form.js';
import { call, post } from './server.js';

export const load = () => call('schedules');

export const render = ({ schedules, problems, fileProblem }) => [
  element('div.heading', element('h1', 'Schedules'), button('New schedule', () => openScheduleForm(), { class: 'primary' })),
  element('div', fileProblem && element('pre.problem', `${fileProblem}\nThe last good schedules stay in force.`), problems.map(problem => element('p.problem', problem))),
  element('section.card', schedules.length === 0 ? empty('There are no schedules yet.') : scheduleTable(schedules)),
];

export const scheduleTable = schedules => table('stacked.schedules', [['Schedule', 'wide'], ['When', 'half'], ['Next runs', 'half'], ['Last run', 'half'], ['', 'wide buttons']], schedules.map(row));

function row({ schedule, last }) {
  const { name, project, spider, cron, timezone, jitter, paused, next_runs: [next, ...later] } = schedule;
  const isFromFile = schedule.source === 'spiderhost.json';
  const control = (label, onclick, style) => button(label, onclick, { class: style, 'aria-label': `${label}: ${name}` });
  const act = action => post(`schedules/${action}`, { name });
  const toggle = paused ? 'resume' : 'pause';
  return [
    twoLines(element('b', name), [element('a', { href: spiderUrl(project, spider) }, nameOf(schedule)), isFromFile && ' · from spiderhost.json']),
    twoLines(element('code', cron), jitter ? `${timezone}, up to ${span(jitter * 1000)} later` : timezone),
    paused ? element('span.badge.paused', 'paused') : !next ? 'never' : element('span.job.next',
      element('span', { title: `in ${span(new Date(next) - Date.now())}` }, shortTime(next)), later.map(each => element('small', shortTime(each)))),
    last ? jobLink(last) : null,
    element('div.actions.small', control('Run now', () => post('schedules', { name })), control(capitalized(toggle), () => act(toggle)), !isFromFile && [
      control('Edit', () => openScheduleForm(schedule)),
      control('Delete', () => confirm(`Delete the schedule ${name}? Its jobs are kept.`) && act('delete'), 'danger'),
    ]),
  ];
}
