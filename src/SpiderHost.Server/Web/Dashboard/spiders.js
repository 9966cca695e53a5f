import { card, element, empty } from './dom.js';
import { count, jobLink, shortTime, spiderUrl } from './format.js';
import { jobFields, run } from './job-form.js';
import { call, say } from './server.js';

export const interval = 2000;

export const load = () => call('spiders');

export const render = ({ projects }) => [
  element('div.heading', element('h1', 'Spiders'), element('a.button.primary', { href: '#/new' }, 'New spider')),
  projects.map(project => {
    const own = project.spiders.filter(spider => spider.kind !== 'ready_made');
    return card(project.version ? `${project.name} · ${project.version}` : 'The spiders folder',
      element('div', project.problems.map(problem => element('pre.problem', problem))),
      own.length === 0 ? empty('No spiders yet. Make one with New spider, or save a file in the folder.') : own.map(spider => entry(project, spider)));
  }),
  card('Ready-made', projects[0].spiders.filter(spider => spider.kind === 'ready_made').map(spider => entry(projects[0], spider))),
];

function entry(project, spider) {
  const { name, kind, last, error } = spider;
  function onsubmit(event) {
    event.preventDefault();
    run(new FormData(event.target), project.name, spider).catch(refusal => say(refusal.message, true));
  }
  return element('div.spider', { id: `spider:${project.name}/${name}` },
    element('div.line',
      element('a.job', { href: spiderUrl(project.name, name) }, element('b', name), element('small', kind === 'group' ? 'group' : spider.arguments.map(each => each.name).join(', '))),
      element('span.last', last && [element('small', `${count(last.totals.items)} items · ${shortTime(last.started ?? last.queued)}`), jobLink(last)])),
    error ? element('pre.problem', `It does not load: ${error}`) : element('details',
      element('summary.button', { 'aria-label': `Run ${name}` }, 'Run…'),
      element('form', { onsubmit }, jobFields(spider), element('div.actions', element('button.primary', `Run ${name}`)))));
}
